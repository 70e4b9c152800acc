import { env } from "cloudflare:workers";
import { describe, expect, it } from "vitest";
import { ADMIN_TOKEN_ACCESS } from "../../../src/core/access/access.ts";
import { LIMITS } from "../../../src/core/limits.ts";
import { WorkMeter } from "../../../src/core/work-meter.ts";
import { Database, d1Driver } from "../../../src/store/database.ts";
import { applyExclusionList } from "../../../src/store/terms/exclusion-list.ts";
import { applyPortionList } from "../../../src/store/terms/portion-list.ts";
import {
  at,
  codes,
  DAY,
  gql,
  iso,
  MINUTE,
  mutation,
  newKey,
  portion,
  report,
  setPortion,
  setService,
  T0,
  withOutages,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";
import { answerLost, atFirstWrite } from "../../support/races.ts";
import { strictD1 } from "../../support/strict-d1.ts";

/** Applies a list as one request would, and gives its outcome with what it cost. */
function sender(apply) {
  return async (rows, { prefix = "", intercept, ...options } = {}) => {
    const d1 = strictD1(env.DB, { intercept });
    const store = {
      db: new Database(d1Driver(d1), () => {}),
      now: Date.now(),
      actor: { keyId: null, name: "a test" },
      meter: new WorkMeter(LIMITS.workWithKey),
    };
    const access = { ...ADMIN_TOKEN_ACCESS, prefix };
    const outcome = await apply(store, access, rows, { dryRun: false, partial: false, ...options });
    expect(d1.usage.violations).toEqual([]);
    return { ...outcome, written: d1.usage.rowsWritten, queries: d1.usage.queries };
  };
}
const [sendPortions, sendExclusions] = [sender(applyPortionList), sender(applyExclusionList)];

const nothingNew = (unchanged) => ({ created: [], changed: 0, unchanged, rejected: [], written: 0 });

describe("a list of portions", () => {
  const of = (availabilityPercent) => ({ objective: { availabilityPercent } });
  const label = (name, value) => ({ name, value });
  const objectivesOf = async (key) =>
    (await portion(key, "terms { from objective { availabilityPercent } }")).terms.map((each) => [
      each.from,
      each.objective?.availabilityPercent,
    ]);

  it("creates and changes, merges labels, and writes nothing on a dry run or a repeat", async () => {
    const [old, fresh] = [newKey(), newKey()];
    const objective = { type: "X147_NATIONAL", length: { routeKm: 40 } };
    await setPortion(old, { name: "kept", objective, labels: [label("site", "Ulm"), label("tier", "gold")] });
    const rows = [
      { key: old, input: { objective, labels: [label("site", "Bonn"), label("customer", "Acme")] } },
      { key: ` ${fresh} `, input: { name: "007", ...of(99.5), holdSeconds: 60 } },
    ];
    const outcome = { created: [fresh], changed: 1, unchanged: 0, rejected: [] };
    expect(await sendPortions(rows, { dryRun: true })).toMatchObject({ ...outcome, written: 0 });
    expect(await sendPortions([{ key: old, input: { objective } }])).toMatchObject(nothingNew(1));
    expect(await sendPortions(rows, answerLost())).toMatchObject(outcome);
    expect(await portion(old, "name labels { name value }")).toEqual({
      name: "kept",
      labels: [label("site", "Bonn"), label("tier", "gold"), label("customer", "Acme")],
    });
    expect(await portion(fresh, "name holdSeconds")).toEqual({ name: "007", holdSeconds: 60 });
    expect(await sendPortions(rows)).toMatchObject(nothingNew(2));
  });

  it("takes several dates for one portion in any order, and again", async () => {
    const key = newKey();
    const rows = [
      { key, input: { ...of(99), effectiveFrom: T0 + DAY } },
      { key, input: { ...of(99.9), effectiveFrom: T0 } },
      { key, input: { objective: null, effectiveFrom: T0 + 2 * DAY } },
      { key, input: of(99) },
    ];
    expect(await sendPortions(rows)).toMatchObject({ created: [key], changed: 0 });
    expect(await objectivesOf(key)).toEqual([
      [null, 99],
      [iso(T0), 99.9],
      [iso(T0 + DAY), 99],
      [iso(T0 + 2 * DAY), undefined],
    ]);
    expect(await sendPortions(rows)).toMatchObject({ ...nothingNew(1), notes: [] });
  });

  it("never lets an undated value wipe out a dated change", async () => {
    const key = newKey();
    const undated = (percent) => sendPortions([{ key, input: of(percent) }]);
    await undated(98);
    expect(await undated(99)).toMatchObject({ changed: 1 });
    await setPortion(key, { ...of(99.9), effectiveFrom: at(0) });
    expect(await undated(99.9)).toMatchObject({ ...nothingNew(1), notes: [] });
    expect(await undated(99)).toMatchObject({ ...nothingNew(1), notes: [{ code: "LATER_TERMS_KEPT" }] });
    expect((await undated(99.5)).rejected).toEqual([
      { index: 0, message: expect.stringMatching(/Give effectiveFrom/) },
    ]);
    expect(await objectivesOf(key)).toEqual([
      [null, 99],
      [at(0), 99.9],
    ]);
  });

  it("rejects bad rows and both sides of a contradiction, and stores the rest only if asked", async () => {
    const [good, torn, full] = [newKey(), newKey(), newKey()];
    await setPortion(full, { labels: range(0, 32).map((i) => label(`l${i}`, "")) });
    const rows = [
      { key: torn, input: { ...of(99), effectiveFrom: T0 } },
      { key: good, input: of(99) },
      { key: newKey(), input: of(0.999) },
      { key: torn, input: { ...of(98), effectiveFrom: T0 } },
      { key: full, input: { labels: [label("more", "")] } },
      { key: " ", input: {} },
      { key: good, input: of(99) },
    ];
    const rejected = [
      [0, /different objective from 2025-03-03/],
      [2, /objective.availabilityPercent: .*Did you mean 99.9/],
      [3, /different objective/],
      [4, /labels: the list has 33/],
      [5, /key is empty/],
    ].map(([index, message]) => ({ index, message: expect.stringMatching(message) }));
    expect(await sendPortions(rows)).toMatchObject({ created: [], rejected, written: 0 });
    // The portion, and its row in the change log with two index entries.
    expect(await sendPortions(rows, { partial: true })).toMatchObject({ created: [good], rejected, written: 4 });
  });

  it("is refused whole for one key beyond the prefix, even in a bad row", async () => {
    const prefix = newKey();
    const rows = [
      { key: `${prefix}a`, input: {} },
      { key: "other", input: of(0) },
    ];
    await expect(sendPortions(rows, { prefix, partial: true })).rejects.toMatchObject({ code: "FORBIDDEN" });
    expect(await portion(`${prefix}a`, "id")).toBeNull();
  });

  it("keeps a change that is made between its read and its write", async () => {
    const key = newKey();
    await setPortion(key, of(99));
    const meanwhile = { ...of(99.9), effectiveFrom: at(0), labels: [label("a", "1")] };
    const racing = atFirstWrite((execute) => setPortion(key, meanwhile).then(() => execute()));
    await sendPortions([{ key, input: { labels: [label("b", "2")] } }], racing);
    expect((await portion(key, "labels { name }")).labels).toEqual([{ name: "a" }, { name: "b" }]);
    expect((await objectivesOf(key)).at(-1)).toEqual([at(0), 99.9]);
  });
});

describe("a list of exclusions", () => {
  const row = (id, key, from, to, comment = null) => ({
    id,
    terms: { from: T0 + from * MINUTE, to: T0 + to * MINUTE, reason: "PLANNED_MAINTENANCE", comment },
    targets: [key].flat().map((each) => ({ kind: "portion", key: each })),
  });
  const excludedMinutes = async (key) => (await report(key, T0, T0 + DAY)).excludedSeconds / 60;
  const storedFor = async (key) =>
    (await gql(`{ exclusions(portion: "${key}") { nodes { id comment updatedAt } } }`)).nodes;
  const edit = async (key, input) =>
    gql(mutation(`exclusionUpdate(id: "${(await storedFor(key))[0].id}", input: ${input})`));

  it("adds nothing on a repeat, and moves a window with a known id", async () => {
    const [a, b] = [await withOutages([]), await withOutages([])];
    const rows = [row("CHG-1", [a, b], 0, 10), row(null, a, 20, 25), row(null, a, 20, 25)];
    expect(await sendExclusions(rows, { dryRun: true })).toMatchObject({ created: { length: 3 }, written: 0 });
    expect(await sendExclusions(rows, answerLost())).toMatchObject({ created: { length: 3 } });
    expect(await storedFor(b)).toMatchObject([{ updatedAt: null }]);
    expect(await sendExclusions(rows)).toMatchObject(nothingNew(3));
    expect([await excludedMinutes(a), await excludedMinutes(b)]).toEqual([15, 10]);

    expect(await sendExclusions([row("CHG-1", b, 100, 130)])).toMatchObject({ created: [], changed: 1 });
    expect((await report(b, T0 + 90 * MINUTE, T0 + DAY)).excludedSeconds).toBe(1800);
    expect([await excludedMinutes(a), await excludedMinutes(b)]).toEqual([15, 30]);
    expect(await sendExclusions(rows)).toMatchObject({ changed: 1, unchanged: 2 });
  });

  it("undoes no edit and no deletion, whichever version is sent again", async () => {
    const key = await withOutages([]);
    for (const to of [10, 20]) await sendExclusions([row("1", key, 0, to)]);
    await edit(key, `{ to: "${at(5)}" }`);
    for (const to of [10, 20]) {
      const outcome = await sendExclusions([row("1", key, 0, to)]);
      expect([outcome, codes(outcome)]).toMatchObject([nothingNew(1), ["LATER_EDITS_KEPT"]]);
    }
    await sendExclusions([row("1", key, 0, 20, "reworded")]);
    expect([await excludedMinutes(key), await storedFor(key)]).toMatchObject([5, [{ comment: "reworded" }]]);
    await sendExclusions([row("1", key, 0, 40)]);
    expect(await excludedMinutes(key)).toBe(40);

    const deleting = mutation(`exclusionDelete(id: "${(await storedFor(key))[0].id}")`);
    const racing = atFirstWrite((execute) => gql(deleting).then(() => execute()));
    expect(await sendExclusions([row("1", key, 0, 50)], racing)).toMatchObject(nothingNew(1));
    expect(await excludedMinutes(key)).toBe(0);
  });

  it("applies again to a portion that was deleted and made anew", async () => {
    const key = await withOutages([]);
    await sendExclusions([row("1", key, 0, 10)]);
    await gql(mutation(`portionDelete(key: "${key}")`));
    await setPortion(key, {});
    expect(await sendExclusions([row("1", key, 0, 10)])).toMatchObject({ changed: 1 });
    expect(await excludedMinutes(key)).toBe(10);
  });

  it("rejects bad rows, and stores the rest only if asked", async () => {
    const key = await withOutages([]);
    const rows = [row("1", key, 0, 1), row("1", key, 0, 2), row(null, [key, "typo"], 3, 4), row(null, key, 6, 5)];
    rows.push(row(null, [], 7, 8), row(null, key, 10, 17));
    const rejected = [/the id "1"/, /the id "1"/, /no portion "typo"/, /must be later/, /targets: the list has 0/].map(
      (message, index) => ({ index, message: expect.stringMatching(message) }),
    );
    expect(await sendExclusions(rows)).toMatchObject({ created: [], rejected, written: 0 });
    expect(await sendExclusions(rows, { partial: true })).toMatchObject({ created: { length: 1 }, rejected });
    expect(await excludedMinutes(key)).toBe(7);
  });

  it("lets a confined key touch nothing of another's", async () => {
    const prefix = newKey();
    const [own, other] = [await withOutages([], {}, `${prefix}a`), await withOutages([])];
    await setService(`${prefix}mixed`, { structure: { portion: other } });
    await sendExclusions([row("1", other, 0, 10)]);
    await sendExclusions([row("1", own, 0, 20)], { prefix });
    await edit(own, `{ portions: ["${own}", "${other}"] }`);
    const ofService = { ...row("2", [], 0, 30), targets: [{ kind: "service", key: `${prefix}mixed` }] };
    for (const each of [row("1", other, 0, 30), row("1", own, 0, 30), ofService]) {
      await expect(sendExclusions([each], { prefix, partial: true })).rejects.toMatchObject({ code: "FORBIDDEN" });
    }
    expect([await excludedMinutes(own), await excludedMinutes(other)]).toEqual([20, 20]);
    expect(await sendExclusions([ofService])).toMatchObject({ created: { length: 1 } });
  });
});

it.each([
  ["short", "", 20],
  ["long", "é".repeat(170), 36],
])("takes 10,000 rows with %s keys within D1's limits", async (_, padding, mostQueries) => {
  const prefix = newKey() + padding;
  const keys = range(0, 10_000).map((i) => prefix + i);
  const input = { name: "A circuit", objective: { availabilityPercent: 99.9 }, effectiveFrom: T0 };
  const terms = { from: T0, to: T0 + DAY, reason: "OUTSIDE_CAUSE", comment: "A storm" };
  const lists = [
    [sendPortions, keys.map((key) => ({ key, input }))],
    [sendExclusions, keys.map((key) => ({ id: "1", terms, targets: [{ kind: "portion", key }] }))],
  ];
  for (const [sendList, rows] of lists) {
    const { created, queries } = await sendList(rows);
    expect([created.length, queries <= mostQueries]).toEqual([10_000, true]);
    expect(await sendList(rows)).toMatchObject(nothingNew(10_000));
    await expect(sendList([...rows, rows[0]])).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  }
});
