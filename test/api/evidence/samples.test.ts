import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  ask,
  codes,
  DAY,
  gql,
  HOUR,
  iso,
  MINUTE,
  newKey,
  PORTION_SET,
  refusal,
  report,
  reportQuery,
  request,
  samples,
  send,
  setPortion,
  T0,
} from "../../support/client.ts";
import { figuresOf, range, sampleStateAt } from "../../support/model.ts";

const INGEST = `mutation($samples: [SampleInput!]!) {
  samplesIngest(samples: $samples) { accepted createdPortions userErrors { code message field } } }`;
const HALF_DOWN = { availableSeconds: 600, unavailableSeconds: 600 };

describe("the samples webhook", () => {
  const rows = (key) => samples(key, [0, "down"], [10, true]);

  it.each([
    ["a JSON array", (key) => JSON.stringify(rows(key), null, 2)],
    [
      "NDJSON",
      (key) =>
        rows(key)
          .map((row) => `${JSON.stringify(row)}\n`)
          .join(""),
    ],
    [
      "indented objects in a row",
      (key) =>
        rows(key)
          .map((row) => JSON.stringify(row, null, 2))
          .join("\n"),
    ],
    ["CSV", (key) => `time,target,state\n${iso(T0)},${key},0\n${iso(T0 + 10 * MINUTE)},${key},AVAILABLE`],
  ])("takes %s", async (_, body) => {
    const key = newKey();
    expect(await send("samples", body(key))).toEqual({ accepted: 2, createdPortions: [key], rejected: [], notes: [] });
    expect(await send("samples", body(key))).toMatchObject({ accepted: 2, createdPortions: [] });
    expect(await report(key, T0, T0 + 20 * MINUTE)).toMatchObject(HALF_DOWN);
  });

  it("gives a lone sample the time of arrival", async () => {
    const [key, before] = [newKey(), Date.now()];
    await send(`samples?portion=${key}`, { state: "up" });
    const [{ time }] = (await gql(`{ portion(key: "${key}") { samples { nodes { time } } } }`)).samples.nodes;
    expect(Date.parse(time)).toBeGreaterThanOrEqual(before);
    expect(Date.parse(time)).toBeLessThanOrEqual(Date.now());
  });

  it.each([
    [{ state: "sideways" }, /^state: "sideways" is no state/],
    [{ state: undefined }, /^state: this is missing/],
    [{ time: undefined }, /^time: this is missing/],
    [{ time: "2025-02-30T00:00:00Z" }, /^time: "2025-02-30T00:00:00Z"/],
    [{ time: iso(Date.now() + HOUR) }, /^time: .* in the future/],
    [{ time: "0001-01-01T00:00:00Z" }, /^time: .* before 1970/],
    [{ portion: " " }, /^portion: none is named/],
    [{ portion: "a\nb" }, /^portion: .*control character/],
    [{ portion: {} }, /^portion: {} will not do/],
    [{ holdSeconds: 0 }, /^holdSeconds: 0 is out of range/],
    [{ holdSeconds: 5, untilNext: true }, /not both/],
  ])("names the row and cause for %j, and stores nothing", async (fault, message) => {
    const key = newKey();
    const [good, bad] = rows(key);
    const { status, json, headers } = await request("/webhooks/samples", { body: [good, { ...bad, ...fault }] });
    expect([status, headers.get("Content-Type")]).toEqual([422, "application/problem+json"]);
    expect(json.rejected).toMatchObject([{ row: 2, message: expect.stringMatching(message) }]);
    expect(await report(key, T0, T0 + DAY)).toBeNull();
  });

  it("keeps the good rows with partial=true, and numbers rows by the file's lines", async () => {
    const key = newKey();
    const body = `time,state\n${iso(T0)},down\n\nnever,up\n${iso(T0 + 10 * MINUTE)},up\n`;
    expect(await send(`samples?portion=${key}&partial=true`, body)).toMatchObject({
      accepted: 2,
      rejected: [{ row: 4 }],
    });
    expect(await report(key, T0, T0 + 20 * MINUTE)).toMatchObject(HALF_DOWN);
  });

  it("refuses an array that was cut short, even with partial=true", async () => {
    const body = JSON.stringify(rows(newKey())).slice(0, -1);
    const { status, json } = await request("/webhooks/samples?partial=true", { body });
    expect([status, json.detail]).toEqual([422, expect.stringContaining("cut short")]);
  });

  it.each([
    ["samples?hodl=5", 400, /no option "hodl"/],
    ["samples?hold=soon", 400, /^hold: "soon"/],
    ["sample", 404, /There are: samples/],
  ])("refuses POST /webhooks/%s", async (path, status, detail) => {
    expect((await request(`/webhooks/${path}`, { body: [] })).json).toMatchObject({
      status,
      detail: expect.stringMatching(detail),
    });
  });
});

describe("samplesIngest", () => {
  it("names each bad sample in userErrors, and gives no GraphQL error", async () => {
    const { json } = await ask(
      'mutation { samplesIngest(samples: [{ portion: "" }, { portion: "a" }]) { accepted userErrors { code field } } }',
    );
    const userErrors = [
      ["samples", "0", "portion"],
      ["samples", "1", "time"],
    ].map((field) => ({ code: "BAD_USER_INPUT", field }));
    expect(json).toEqual({ data: { samplesIngest: { accepted: 0, userErrors } } });
  });

  it("stores all of a list or none", async () => {
    const key = newKey();
    const good = samples(key, [0, "UNAVAILABLE"], [10, "AVAILABLE"]);
    expect(await refusal(INGEST, { samples: [...good, { portion: key, state: "AVAILABLE" }] })).toMatch(
      /^BAD_USER_INPUT: samples\[2\].time: this is missing/,
    );
    expect(await report(key, T0, T0 + DAY)).toBeNull();
    expect(await gql(INGEST, { samples: good })).toMatchObject({ accepted: 2, createdPortions: [key] });
    expect(await report(key, T0, T0 + 20 * MINUTE)).toMatchObject(HALF_DOWN);
  });
});

describe("reports", () => {
  it("match a tick-by-tick model, whatever the order, batches, repeats and hold", async () => {
    const TICK = 10 * MINUTE;
    const sample = fc.record({
      tick: fc.oneof(fc.nat(600), fc.integer({ min: 135, max: 150 })),
      state: fc.constantFrom("AVAILABLE", "AVAILABLE", "UNAVAILABLE", "UNKNOWN"),
      hold: fc.constantFrom(0, 0, 0, 1, 30, Infinity),
    });
    const batches = fc.array(fc.array(sample, { minLength: 1, maxLength: 40, size: "max" }), {
      minLength: 1,
      maxLength: 4,
    });
    await fc.assert(
      fc.asyncProperty(
        batches,
        fc.constantFrom(1, 3, 200),
        fc.nat(400),
        fc.nat(400),
        async (sent, hold, from, length) => {
          const key = newKey();
          for (const batch of [...sent, sent[0]]) {
            const own = (ticks) => (ticks === Infinity ? { untilNext: true } : { holdSeconds: ticks * 600 || null });
            await send("samples", samples(key, ...batch.map((each) => [each.tick * 10, each.state, own(each.hold)])));
          }
          await setPortion(key, { holdSeconds: hold * 600 });
          const expected = figuresOf(
            range(from, from + length + 1).map((tick) => sampleStateAt(sent.flat(), hold, tick)),
            600,
          );
          const window = [T0 + from * TICK, T0 + (from + length + 1) * TICK];
          expect(await report(key, ...window)).toEqual(expected);
          // The first report set off a compaction, so this one reads digests.
          expect(await report(key, ...window)).toEqual(expected);
        },
      ),
      { numRuns: 60 },
    );
  });

  it("re-read the past when the hold shrinks below the spacing", async () => {
    const key = newKey();
    await send("samples", samples(key, ...range(0, 60).map((minute) => [minute, "up"])));
    await setPortion(key, { holdSeconds: 45 });
    expect(await report(key, T0, T0 + HOUR)).toMatchObject({ availableSeconds: 2700, unknownSeconds: 900 });
  });

  it("carry a change from long before the window", async () => {
    const key = newKey();
    await send("samples?hold=until-next", samples(key, [-500_000, "down"]));
    expect(await report(key, T0, T0 + HOUR)).toMatchObject({ unavailableSeconds: 3600, outageCount: 1, failures: 0 });
  });

  it("do not count hours without data as 100%", async () => {
    const key = newKey();
    await setPortion(key, { objective: { availabilityPercent: 99 } });
    const empty = await report(key, T0, T0 + HOUR, "availabilityPercent coveragePercent verdict notes { code }");
    expect(empty).toMatchObject({ availabilityPercent: null, coveragePercent: 0, verdict: "INCONCLUSIVE" });
    expect(codes(empty)).toContain("NO_EVIDENCE");
  });

  it("count silence as available only from monitoredFrom, or else the earliest evidence", async () => {
    const [key, fields] = [newKey(), "availableSeconds assumedAvailableSeconds unknownSeconds"];
    await send("samples", samples(key, [30, "up"]));
    await setPortion(key, { whenSilent: "AVAILABLE" });
    expect(Object.values(await report(key, T0, T0 + HOUR, fields))).toEqual([1800, 900, 1800]);
    await setPortion(key, { monitoredFrom: iso(T0 + 10 * MINUTE) });
    expect(Object.values(await report(key, T0, T0 + HOUR, fields))).toEqual([3000, 2100, 600]);
  });

  it("stop at now", async () => {
    const [key, now] = [newKey(), Date.now()];
    await send("samples?hold=until-next", { portion: key, time: iso(now - HOUR), state: "up" });
    const result = await report(key, now - HOUR, now + DAY, "to availableSeconds notes { code }");
    expect(result.availableSeconds * 1000).toBeCloseTo(Date.parse(result.to) - (now - HOUR));
    expect(Date.parse(result.to)).toBeLessThanOrEqual(Date.now());
    expect(codes(result)).toContain("WINDOW_CUT_AT_NOW");
  });

  it.each([
    [200, 0, "MET"],
    [201, 0, "MISSED"],
    [100, 100, "MET"],
    [100, 101, "INCONCLUSIVE"],
  ])("judge %d ms down and %d ms unknown in 1000 s against 99.98%% as %s", async (down, unknown, verdict) => {
    const key = newKey();
    await setPortion(key, { objective: { type: "X147_TRANSIT_NETWORK" } });
    const changes = [
      [0, "down"],
      [down, "unknown"],
      [down + unknown, "up"],
    ];
    await send(
      "samples?hold=until-next",
      changes.map(([ms, state]) => ({ portion: key, time: iso(T0 + ms), state })),
    );
    const result = await report(key, T0, T0 + 1_000_000, "verdict notes { code }");
    expect(result.verdict).toBe(verdict);
    expect(codes(result)).toContain("LONG_TERM_OBJECTIVE");
  });

  it("page through outages", async () => {
    const key = newKey();
    await send("samples", samples(key, [0, "down"], [5, "up"], [10, "down"], [12, "up"]));
    const page = async (after) =>
      (
        await report(
          key,
          T0,
          T0 + HOUR,
          `outages(first: 1, after: ${JSON.stringify(after)}) {
        nodes { start end unavailableSeconds isFailure } pageInfo { hasNextPage endCursor } }`,
        )
      ).outages;
    const first = await page(null);
    expect(first.nodes).toEqual([
      { start: iso(T0), end: iso(T0 + 5 * MINUTE), unavailableSeconds: 300, isFailure: false },
    ]);
    expect(await page(first.pageInfo.endCursor)).toMatchObject({
      nodes: [{ start: iso(T0 + 10 * MINUTE), unavailableSeconds: 120, isFailure: true }],
      pageInfo: { hasNextPage: false },
    });
  });

  it("refuse a window that ends before it starts, and a time without an offset", async () => {
    const key = newKey();
    await setPortion(key, {});
    expect(await refusal(reportQuery(key, T0, T0 - 1))).toMatch(/^BAD_USER_INPUT: to: .* must be later than from/);
    const query = `query($t: DateTime!) { portion(key: "${key}") { report(from: $t, to: $t) { verdict } } }`;
    expect(await refusal(query, { t: "2025-01-01T00:00:00" })).toMatch(/^BAD_USER_INPUT: .*with an offset/);
  });
});

describe("portions", () => {
  it("keep fields that are left out, and clear those that are null", async () => {
    const key = newKey();
    await setPortion(key, { name: "Uplink", holdSeconds: 60, objective: { availabilityPercent: 99.9 } });
    await setPortion(key, { name: null });
    expect(await gql(`{ portion(key: "${key}") { name holdSeconds objective { availabilityPercent } } }`)).toEqual({
      name: null,
      holdSeconds: 60,
      objective: { availabilityPercent: 99.9 },
    });
  });

  it("are not created by a bad input", async () => {
    const key = newKey();
    expect(await refusal(PORTION_SET, { key, input: { objective: { availabilityPercent: 0.999 } } })).toMatch(
      /^BAD_USER_INPUT: input.objective.availabilityPercent: .*Did you mean 99.9\?/,
    );
    expect(await gql(`{ portion(key: "${key}") { id } }`)).toBeNull();
  });

  it("are listed by a prefix that is taken literally, page by page", async () => {
    for (const key of ["a%/1", "a%/😀", "a%/2", "A%/3", "ab/4", "a%0"]) await setPortion(key, {});
    const query = `query($after: String) { portions(keyPrefix: "a%/", first: 2, after: $after) {
      nodes { key } pageInfo { hasNextPage endCursor } } }`;
    const first = await gql(query);
    const second = await gql(query, { after: first.pageInfo.endCursor });
    expect([...first.nodes, ...second.nodes].map((node) => node.key)).toEqual(["a%/1", "a%/2", "a%/😀"]);
    expect([first.pageInfo.hasNextPage, second.pageInfo.hasNextPage]).toEqual([true, false]);
    expect(await refusal(query, { after: "nonsense!" })).toMatch(/^BAD_USER_INPUT: after:/);
  });

  it("give back their samples across days, page by page", async () => {
    const key = newKey();
    const sent = samples(key, ...range(0, 50).map((i) => [i * 1700, "AVAILABLE"]));
    await send("samples", sent.toReversed());
    const query = `query($after: String) { portion(key: "${key}") { samples(first: 20, after: $after) {
      nodes { time } pageInfo { hasNextPage endCursor } } } }`;
    const times = [];
    for (let pageInfo = { hasNextPage: true }; pageInfo.hasNextPage; ) {
      const page = (await gql(query, { after: pageInfo.endCursor })).samples;
      times.push(...page.nodes.map((node) => node.time));
      pageInfo = page.pageInfo;
    }
    expect(times).toEqual(sent.map((row) => row.time));
  });
});
