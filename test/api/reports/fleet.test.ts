import { expect, it } from "vitest";
import {
  at,
  between,
  DAY,
  gql,
  mutation,
  newKey,
  request,
  send,
  setPortion,
  T0,
  withOutages,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";

const FIELDS = `portionCount met missed inconclusive noObjective meanAvailabilityPercent percentile95UnavailabilityPercent
  worst(first: 2) { portion { key } report { unavailableSeconds } }`;
const fleet = (prefix, more = "", window = between(T0, T0 + DAY), options = {}) =>
  gql(`{ fleet(${window}, keyPrefix: "${prefix}" ${more}) { ${FIELDS} } }`, {}, options);

it("gives the mean, and the percentile by nearest rank, over the portions that have an availability", async () => {
  const prefix = newKey();
  // Portion i is down for i minutes of the day.
  const rows = range(1, 22).flatMap((i) => [
    { portion: prefix + i, time: at(0), state: "down" },
    { portion: prefix + i, time: at(i), state: "up" },
  ]);
  await send("samples?hold=until-next", rows);
  for (const key of ["14", "15", "silent"]) await setPortion(prefix + key, { objective: { availabilityPercent: 99 } });
  expect(await fleet(prefix)).toEqual({
    portionCount: 22,
    // 1% of a day is 14.4 minutes.
    met: 1,
    missed: 1,
    inconclusive: 1,
    noObjective: 19,
    meanAvailabilityPercent: expect.closeTo(100 - 1100 / 1440, 11),
    // 95% of 21 is 19.95, so the twentieth.
    percentile95UnavailabilityPercent: expect.closeTo(2000 / 1440, 13),
    worst: [21, 20].map((i) => ({ portion: { key: prefix + i }, report: { unavailableSeconds: 60 * i } })),
  });
});

it("counts a missed MTBSO as missed, and keeps to labels", async () => {
  const prefix = newKey();
  const flaps = range(0, 20).map((i) => [60 * i + 1, 60 * i + 1.01]);
  const labels = [{ name: "tier", value: "gold" }];
  await withOutages(flaps, { objective: { availabilityPercent: 99, mtbsoHours: 1200 }, labels }, `${prefix}a`);
  await withOutages([[0, 1]], {}, `${prefix}b`);
  expect(await fleet(prefix, 'labels: [{ name: "tier", value: "gold" }]')).toMatchObject({
    portionCount: 1,
    missed: 1,
  });
});

it("counts an archived portion in the windows that began before, and has no figures for none", async () => {
  const key = await withOutages([[0, 1]]);
  await gql(mutation(`portionArchive(key: "${key}")`));
  expect((await fleet(key)).portionCount).toBe(1);
  expect(await fleet(key, "", between(Date.now() + DAY, Date.now() + 2 * DAY))).toMatchObject({
    portionCount: 0,
    meanAvailabilityPercent: null,
    percentile95UnavailabilityPercent: null,
    worst: [],
  });
});

it("takes more portions than one read of keys holds, and so does the page", async () => {
  const [prefix, d1] = [newKey(), { maxQueries: 1000 }];
  for (const part of range(0, 3)) {
    const rows = range(7000 * part, 7000 * (part + 1)).map(
      (i) => `${prefix}${i},${at(0)},${i === 12_345 ? "down" : "up"}`,
    );
    await send("samples", `portion,time,state\n${rows.join("\n")}`, { d1 });
  }
  const { portionCount, worst } = await fleet(prefix, "", undefined, { d1 });
  expect([portionCount, worst[0].portion.key]).toEqual([21_000, `${prefix}12345`]);
  const { text } = await request(`/fleet?month=2025-03&keyPrefix=${prefix}`, { d1 });
  expect(text).toMatch(new RegExp(`<tbody><tr><t[dh][^>]*><a[^>]*>${prefix}12345<.*Page 1 of 420`));
});
