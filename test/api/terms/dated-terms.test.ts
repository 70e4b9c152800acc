import { describe, expect, it } from "vitest";
import {
  ask,
  at,
  between,
  codes,
  DAY,
  exclude,
  gql,
  HOUR,
  iso,
  mutation,
  newKey,
  PORTION_SET,
  portion,
  refusal,
  report,
  reportQuery,
  request,
  SERVICE_SET,
  samples,
  send,
  setPortion,
  setService,
  T0,
  withOutages,
} from "../../support/client.ts";
import { range, WEEK } from "../../support/model.ts";
import { answerLost, atFirstWrite } from "../../support/races.ts";

const of = (availabilityPercent, mtbsoHours) => ({ objective: { availabilityPercent, mtbsoHours } });
const day = (days) => iso(T0 + days * DAY);
const daily = (start, end, timeZone = "UTC") => ({ timeZone, windows: [{ days: WEEK, start, end }] });
const JUDGED = "verdict objective { availabilityPercent mtbsoHours } errorBudget { allowedSeconds } notes { code }";
const deletion = (kind, key, from) => mutation(`${kind}TermsDelete(key: "${key}", from: "${from}")`);

async function periodsOf(key) {
  const { terms } = await portion(key, "terms { from objective { availabilityPercent } schedule { timeZone } }");
  return terms.map((each) => [each.from, each.objective?.availabilityPercent, each.schedule?.timeZone]);
}

describe("setting terms", () => {
  it("holds each up to the next change of the same field, and shows those in force now", async () => {
    const [key, future] = [newKey(), iso(Date.now() + DAY)];
    await setPortion(key, { ...of(99.99), effectiveFrom: future });
    await setPortion(key, { schedule: daily("08:00", "18:00"), effectiveFrom: day(5) });
    await setPortion(key, { ...of(99), effectiveFrom: day(1) });
    expect(await periodsOf(key)).toEqual([
      [null, undefined, undefined],
      [day(1), 99, undefined],
      [day(5), 99, "UTC"],
      [future, 99.99, "UTC"],
    ]);
    expect(await portion(key, "objective { availabilityPercent } schedule { timeZone }")).toEqual({
      objective: { availabilityPercent: 99 },
      schedule: { timeZone: "UTC" },
    });

    await setPortion(key, of(98));
    expect(await periodsOf(key)).toEqual([
      [null, 98, undefined],
      [day(5), 98, "UTC"],
    ]);
    await gql(deletion("portion", key, day(5)));
    expect(await periodsOf(key)).toEqual([[null, 98, undefined]]);
    expect(await refusal(deletion("portion", key, day(5)))).toMatch(/^NOT_FOUND: from: no period starts at 2025-03-08/);
    expect(await refusal(deletion("service", key, day(5)))).toMatch(/^NOT_FOUND: key: there is no service/);
  });

  it("refuses a date for settings that have none, and too many dates", async () => {
    const key = newKey();
    expect(await refusal(PORTION_SET, { key, input: { holdSeconds: 60, effectiveFrom: day(1) } })).toMatch(
      /input.effectiveFrom: this dates only the terms/,
    );
    expect(await portion(key, "id")).toBeNull();
    for (const days of range(0, 200)) await setPortion(key, { ...of(99), effectiveFrom: day(days) });
    expect(await refusal(PORTION_SET, { key, input: { ...of(99), effectiveFrom: day(200) } })).toMatch(/200 dates/);
  });

  it("loses none of several changes that are made at once", async () => {
    const [key, used] = [newKey(), await Promise.all(range(0, 8).map(() => withOutages([])))];
    await Promise.all(range(0, 20).map((i) => setPortion(key, { ...of(70 + i), effectiveFrom: day(i) })));
    expect((await periodsOf(key)).slice(1)).toEqual(range(0, 20).map((i) => [day(i), 70 + i, undefined]));

    await Promise.all(used.map((each, i) => setService(key, { structure: { portion: each }, effectiveFrom: day(i) })));
    const { terms } = await gql(`{ service(key: "${key}") { terms { structure { portion } } } }`);
    expect(terms.slice(1).map((each) => each.structure.portion)).toEqual(used);
    for (const each of used) expect(await refusal(mutation(`portionDelete(key: "${each}")`))).toMatch(/^CONFLICT/);
  });

  it("keeps what another request did between its read and its write", async () => {
    const key = newKey();
    const racing = atFirstWrite((execute) => send("outages", { portion: key, start: at(0) }).then(() => execute()));
    await gql(PORTION_SET, { key, input: { name: "new" } }, { d1: racing });
    expect(await portion(key, "name whenSilent")).toEqual({ name: "new", whenSilent: "AVAILABLE" });
  });

  it("deletes a period once, and says so, if the first answer is lost", async () => {
    const key = newKey();
    await setPortion(key, { ...of(99), effectiveFrom: day(1) });
    expect(await refusal(deletion("portion", key, day(1)), {}, { d1: answerLost() })).toBeUndefined();
    expect(await periodsOf(key)).toEqual([[null, undefined, undefined]]);
  });
});

describe("a changing objective", () => {
  it("is weighted exactly, with the first MTBSO, and each calendar period has its own", async () => {
    // 1% of 10 days and 0.1% of 20 are 8,640 s and 1,728 s, or 172.8 minutes.
    const key = await withOutages([[0, 172.8]], of(99, 100));
    await setPortion(key, { ...of(99.9, 900), effectiveFrom: day(10) });
    const { notes, ...judged } = await report(key, T0, T0 + 30 * DAY, JUDGED);
    expect(judged).toEqual({ verdict: "MET", ...of(99.6, 100), errorBudget: { allowedSeconds: 10_368 } });
    expect(codes({ notes })).toContain("OBJECTIVE_CHANGED");
    expect((await report(key, T0, T0 + 30 * DAY - 1, JUDGED)).verdict).toBe("MISSED");

    const { reports } = await portion(key, `reports(${between(T0, T0 + 21 * DAY)}, per: WEEK) { ${JUDGED} }`);
    expect(reports.map((each) => [each.errorBudget.allowedSeconds, codes(each).includes("OBJECTIVE_CHANGED")])).toEqual(
      [
        [7 * 864, false],
        [(3 * 8640 + 4 * 864) / 10, true],
        [604.8, false],
      ],
    );
  });

  it("counts in the budget, but not in the verdict, while it is still to come", async () => {
    const [key, start] = [await withOutages([], of(99)), Date.now() - DAY];
    await setPortion(key, { ...of(99.9), effectiveFrom: iso(start + 10 * DAY) });
    const judged = () => report(key, start, start + 30 * DAY, JUDGED);
    expect(await judged()).toMatchObject({ ...of(99, null), errorBudget: { allowedSeconds: 10_368 } });
    await setPortion(key, { objective: null, effectiveFrom: iso(start + 20 * DAY) });
    expect(await judged()).toMatchObject({ verdict: "MET", errorBudget: null });
  });

  it("reaches lists, the fleet page and the CSV, and costs an undated list no query", async () => {
    const prefix = newKey();
    const keys = [await withOutages([], of(99), `${prefix}a`), await withOutages([], of(99), `${prefix}b`)];
    const list = `{ portions(keyPrefix: "${prefix}", first: 500) { nodes { objective { availabilityPercent } } } }`;
    expect((await ask(list)).usage.queries).toBe(1);
    const before = (await ask(reportQuery(keys[1], T0, T0 + DAY))).usage.queries;
    // Halfway through March, which makes 98%.
    await setPortion(keys[1], { ...of(97), effectiveFrom: "2025-03-16T12:00:00Z" });
    expect((await ask(reportQuery(keys[1], T0, T0 + DAY))).usage.queries).toBe(before);
    expect((await gql(list)).nodes.map((node) => node.objective.availabilityPercent)).toEqual([99, 97]);
    const march = "from=2025-03-01T00:00:00Z&to=2025-04-01T00:00:00Z";
    expect((await request(`/export/reports.csv?keyPrefix=${prefix}&${march}`)).text).toMatch(/Z,99,[\s\S]*Z,98,/);
    expect((await request(`/fleet?keyPrefix=${prefix}&month=2025-03`)).text).toMatch(/>98(\.0+)?%/);
  });

  it("outdates an issued report only if it falls in its window", async () => {
    const key = await withOutages([], of(99));
    const issuing = mutation(
      `reportIssue(input: { portion: "${key}", ${between(T0, T0 + DAY)} })`,
      "issuedReport { id }",
    );
    const { id } = (await gql(issuing)).issuedReport;
    const changed = async () => (await gql(`{ issuedReport(id: "${id}") { changedFields } }`)).changedFields;
    await setPortion(key, { ...of(99.9), schedule: daily("08:00", "18:00"), effectiveFrom: day(1) });
    expect(await changed()).toEqual([]);
    await setPortion(key, { ...of(99.9), effectiveFrom: day(0.5) });
    expect(await changed()).toEqual(["objective", "errorBudget"]);
  });
});

it("applies each instant's schedule and objective to estimates, and today's schedule to the status", async () => {
  const key = newKey();
  await send("samples", samples(key, ...range(0, 6).map((i) => [i * 8 * 60, "up"])));
  await setPortion(key, of(10));
  await setPortion(key, { ...of(99), schedule: daily("07:00", "09:00"), effectiveFrom: day(1) });
  const estimate = async (days) =>
    (await portion(key, `samplingEstimate(${between(T0, T0 + days * DAY)}) { samples verdict notes { code } }`))
      .samplingEstimate;
  // Three good samples show 0.025^(1/3) = 29%, and four 40%. The mean is (24 × 10 + 2 × 99) / 26 = 17%.
  expect([await estimate(1), await estimate(2)]).toMatchObject([
    { samples: 3, verdict: "MET" },
    { samples: 4, verdict: "MET" },
  ]);
  expect(codes(await estimate(2))).toContain("OBJECTIVE_CHANGED");

  const notToday = [WEEK[(new Date().getUTCDay() + 2) % 7]];
  await setPortion(key, { schedule: { timeZone: "UTC", windows: [{ days: notToday, start: "00:00", end: "24:00" }] } });
  await setPortion(key, { schedule: null, effectiveFrom: iso(Date.now() + HOUR) });
  expect((await portion(key, "status { scheduled }")).status.scheduled).toBe(false);
  await setPortion(key, { schedule: null, effectiveFrom: day(1) });
  expect((await portion(key, "status { scheduled }")).status.scheduled).toBe(true);
});

describe("a changing structure", () => {
  it("keeps the past, joins an outage across the change, and heeds a portion only while it is used", async () => {
    const [old, next, key] = [await withOutages([[10, null]]), await withOutages([[0, 40]]), newKey()];
    await exclude({ portions: [next], from: at(0), to: at(5), reason: "PROBE_FAULT" });
    await setService(key, { structure: { portion: old } });
    await setService(key, { structure: { portion: next }, effectiveFrom: at(30) });
    const fields = "unknownSeconds outageCount portions { portionKey downSeconds } exclusions { id } notes { code }";
    const served = await report(key, T0, T0 + HOUR, fields, "service");
    expect(served).toMatchObject({ unknownSeconds: 0, outageCount: 1, exclusions: [] });
    expect(served.portions.map(Object.values)).toEqual([
      [old, 1200],
      [next, 600],
    ]);
    expect(codes(served)).toContain("STRUCTURE_CHANGED");
    expect(
      await gql(`{ service(key: "${key}") { structure { portion } portions { key } status { state since } } }`),
    ).toEqual({
      structure: { portion: next },
      portions: [{ key: next }],
      status: { state: "AVAILABLE", since: at(40) },
    });
  });

  it("frees a portion once its period is deleted, and cannot be cleared", async () => {
    const [main, spare, key] = [await withOutages([]), await withOutages([]), newKey()];
    const effectiveFrom = iso(Date.now() + DAY);
    await setService(key, { structure: { portion: main } });
    await setService(key, { structure: { parallel: [{ portion: main }, { portion: spare }] }, effectiveFrom });
    expect(await refusal(SERVICE_SET, { key, input: { structure: null, effectiveFrom } })).toMatch(/cannot be cleared/);
    const deleting = mutation(`portionDelete(key: "${spare}")`);
    expect(await refusal(deleting)).toMatch(/^CONFLICT/);
    await gql(deletion("service", key, effectiveFrom));
    expect(await refusal(deleting)).toBeUndefined();
  });
});
