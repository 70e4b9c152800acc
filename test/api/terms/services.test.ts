import { describe, expect, it } from "vitest";
import {
  ask,
  at,
  between,
  createKey,
  exclude,
  gql,
  HOUR,
  MINUTE,
  mutation,
  newKey,
  portion,
  refusal,
  report,
  request,
  SERVICE_SET,
  samples,
  send,
  setPortion,
  setService,
  T0,
  withOutages,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";

const leaves = (...keys) => keys.map((key) => ({ portion: key }));

describe("a service", () => {
  it("derives its objective from its portions', and meets it exactly", async () => {
    const objective = { availabilityPercent: 90, mtbsoHours: 100 };
    const [a, b] = [await withOutages([[0, 19]], { objective }), await withOutages([], { objective })];
    const key = newKey();
    await setService(key, { structure: { series: leaves(a, b) } });
    const served = () => gql(`{ service(key: "${key}") { objective { availabilityPercent mtbsoHours } } }`);
    expect((await served()).objective).toEqual({
      availabilityPercent: expect.closeTo(81, 10),
      mtbsoHours: expect.closeTo(50, 10),
    });
    expect(await report(key, T0, T0 + 100 * MINUTE, "verdict", "service")).toEqual({ verdict: "MET" });
    expect(await report(key, T0, T0 + 100 * MINUTE - 1, "verdict", "service")).toEqual({ verdict: "MISSED" });

    await setPortion(b, { objective: null });
    expect((await served()).objective).toBeNull();
    await setService(key, { objective: { availabilityPercent: 99 } });
    expect((await served()).objective.availabilityPercent).toBe(99);
  });

  it("names the portions that were down in each outage, and blames none that protection covered", async () => {
    const [access, main, spare] = [
      await withOutages([[10, 20]]),
      await withOutages([[0, 50]]),
      await withOutages([[40, 46]]),
    ];
    const key = newKey();
    await setService(key, { structure: { series: [{ portion: access }, { parallel: leaves(main, spare) }] } });
    const fields =
      "portions { portionKey share } outages { nodes { portions { portionKey downSeconds attributedSeconds } } }";
    const { portions, outages } = await report(key, T0, T0 + HOUR, fields, "service");
    expect(outages.nodes.map((outage) => outage.portions.map(Object.values))).toEqual([
      [
        [access, 600, 600],
        [main, 600, 0],
      ],
      [
        [main, 360, 180],
        [spare, 360, 180],
      ],
    ]);
    expect(portions.map(Object.values)).toEqual([
      [access, 10 / 16],
      [main, 3 / 16],
      [spare, 3 / 16],
    ]);
  });

  it("shares downtime among a thousand portions", async () => {
    const prefix = newKey();
    const keys = range(0, 1000).map((i) => prefix + i);

    await send(
      "outages",
      range(0, 3000).map((i) => ({ portion: keys[i % 1000], start: at(2 * i), end: at(2 * i + 1) })),
    );
    await setService(prefix, { structure: { series: leaves(...keys) } });
    const { portions } = await report(prefix, T0, T0 + 720 * HOUR, "portions { attributedSeconds }", "service");
    expect(portions).toEqual(keys.map(() => ({ attributedSeconds: 180 })));
  });

  it("refuses an unknown portion, and a new one without a structure", async () => {
    const key = newKey();
    expect(await refusal(SERVICE_SET, { key, input: { structure: { portion: "typo" } } })).toMatch(
      /input.structure: there is no portion "typo"/,
    );
    expect(await refusal(SERVICE_SET, { key, input: { name: "x" } })).toMatch(/A new service needs one/);
    expect(await gql(`{ service(key: "${key}") { id } }`)).toBeNull();
  });

  it("keeps its portions from being deleted, until it goes itself", async () => {
    const [used, key] = [await withOutages([[0, 5]]), newKey()];
    await send("samples", samples(used, [0, "down"]));
    await exclude({ portions: [used], from: at(0) });
    await setService(key, { structure: { portion: used } });
    expect(await refusal(mutation(`portionDelete(key: "${used}")`))).toContain(
      `CONFLICT: key: "${used}" is used by the service "${key}"`,
    );
    await gql(mutation(`serviceDelete(key: "${key}")`));
    await gql(mutation(`portionDelete(key: "${used}")`));
    expect(await portion(used, "id")).toBeNull();
    await setPortion(used, {});
    expect((await report(used, T0, T0 + HOUR)).unknownSeconds).toBe(3600);
  });

  it("is out of reach of a confined key if one of its portions is", async () => {
    const prefix = newKey();
    const [own, other] = [await withOutages([], {}, `${prefix}a`), await withOutages([])];
    await setService(`${prefix}inside`, { structure: { portion: own } });
    const { id } = await setService(`${prefix}across`, { structure: { series: leaves(own, other) } });
    const issuing = mutation(
      `reportIssue(input: { service: "${prefix}across", ${between(T0, T0 + HOUR)} })`,
      "issuedReport { id }",
    );
    const { issuedReport } = await gql(issuing);
    const confined = { token: (await createKey("ADMIN", prefix)).token };

    expect((await gql("{ services { nodes { key } } }", {}, confined)).nodes).toEqual([{ key: `${prefix}inside` }]);
    expect((await gql("{ issuedReports { nodes { id } } }", {}, confined)).nodes).toEqual([]);
    for (const query of [
      `{ service(key: "${prefix}across") { id } }`,
      `{ node(id: "${id}") { id } }`,
      `{ node(id: "${issuedReport.id}") { id } }`,
      issuing,
      mutation(`serviceDelete(key: "${prefix}across")`),
      mutation(`serviceSet(key: "${prefix}across", input: { structure: { portion: "${own}" } })`),
      mutation(`serviceSet(key: "${prefix}new", input: { structure: { portion: "${other}" } })`),
    ]) {
      expect(await refusal(query, {}, confined), query).toMatch(/^FORBIDDEN/);
    }
    expect(
      (await request(`/export/reports.csv?service=${prefix}across&from=${at(0)}&to=${at(1)}`, confined)).status,
    ).toBe(403);
  });
});

describe("the fleet", () => {
  it("is filtered by prefix, label and archiving", async () => {
    const prefix = newKey();
    const label = (name, value) => ({ name, value });
    await setPortion(`${prefix}a`, { labels: [label("customer", "Acme"), label("tier", "gold")] });
    await setPortion(`${prefix}b`, { labels: [label("customer", "Acme"), label("gold", "tier")] });
    await setPortion(`${prefix}c`, {});
    const keys = async (args) =>
      (await gql(`{ portions(keyPrefix: "${prefix}" ${args}) { nodes { key } } }`)).nodes
        .map((node) => node.key.at(-1))
        .join("");
    expect(await keys('labels: [{ name: "customer", value: "Acme" }]')).toBe("ab");
    expect(await keys('labels: [{ name: "customer", value: "Acme" }, { name: "tier", value: "gold" }]')).toBe("a");
    await gql(mutation(`portionArchive(key: "${prefix}b")`));
    expect([await keys(""), await keys("includeArchived: true")]).toEqual(["ac", "abc"]);
    await gql(mutation(`portionUnarchive(key: "${prefix}b")`));
    expect(await keys("")).toBe("abc");
  });

  it("takes as many queries for a large page as for a small one", async () => {
    const prefix = newKey();
    const keys = range(100, 220).map((i) => prefix + i);
    await send(
      "samples",
      keys.flatMap((key) => samples(key, [0, "up"], [5, "down"])),
    );
    for (const key of keys.slice(0, 30)) await setService(key, { structure: { series: leaves(key, keys.at(-1)) } });
    const window = between(T0, T0 + HOUR);
    const fields = `objective { mtbsoHours } status { state since } report(${window}) { verdict } reports(${window}, per: DAY) { verdict }`;
    for (const list of ["portions", "services"]) {
      const counts = [];
      for (const first of [20, 120]) {
        const { json, usage } = await ask(
          `{ ${list}(keyPrefix: "${prefix}", first: ${first}) { nodes { ${fields} } } }`,
        );
        expect(json.errors).toBeUndefined();
        counts.push(usage.queries);
      }
      expect(counts[1]).toBe(counts[0]);
    }
  });

  it("reads no more rows for a late page than for the first", async () => {
    const prefix = newKey();
    await send(
      "samples",
      range(100, 400).flatMap((i) => samples(prefix + i, [0, "up"])),
    );
    const page = (args) => ask(`{ portions(keyPrefix: "${prefix}", ${args}) { pageInfo { endCursor } } }`);
    const { endCursor } = (await page("first: 280")).json.data.portions.pageInfo;
    expect((await page(`first: 5, after: "${endCursor}"`)).usage.rowsRead).toBeLessThan(10);
  });
});

it("freezes an issued report, and tells when it would now differ", async () => {
  const key = await withOutages([[10, 20]], { objective: { availabilityPercent: 80 } });
  const exclusion = await exclude({ portions: [key], from: at(50), to: at(60), comment: "as agreed" });
  const frozen =
    "report { verdict unavailableSeconds objective { availabilityPercent } exclusions { comment } outages { nodes { end } } }";
  const { issuedReport } = await gql(
    mutation(`reportIssue(input: { portion: "${key}", ${between(T0, T0 + HOUR)} })`, `issuedReport { id ${frozen} }`),
  );
  const read = () =>
    gql(`{ issuedReport(id: "${issuedReport.id}") { id ${frozen} outdated changedFields currentReport { verdict } } }`);
  expect(issuedReport.report).toMatchObject({ verdict: "MET", exclusions: [{ comment: "as agreed" }] });

  await gql(mutation(`exclusionUpdate(id: "${exclusion}", input: { comment: "reworded" })`));
  await send("outages", { portion: key, start: at(70), end: at(80) });
  expect(await read()).toEqual({
    ...issuedReport,
    outdated: false,
    changedFields: [],
    currentReport: { verdict: "MET" },
  });
  await send("samples", samples(key, [30, "down"]));
  expect(await read()).toEqual({
    ...issuedReport,
    outdated: true,
    changedFields: expect.arrayContaining(["unavailableSeconds", "verdict", "outages"]),
    currentReport: { verdict: "MISSED" },
  });
});
