import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import {
  at,
  between,
  codes,
  createKey,
  DAY,
  FIGURES,
  gql,
  HOUR,
  iso,
  mutation,
  newKey,
  portion,
  report,
  request,
  samples,
  send,
  setPortion,
  setService,
  T0,
  withOutages,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";

const WINDOW = `from=${at(0)}&to=${at(2880)}`;
const table = async (path, options) =>
  Papa.parse((await request(path, options)).text, { header: true, skipEmptyLines: true }).data;

it("gives evidence that the webhooks take back to the same reports", async () => {
  const key = newKey();
  const tested = { state: undefined, profile: "X137_PERMANENT", test: { resets: 5, resetStimuli: 0 } };
  await send(
    "samples",
    samples(
      key,
      [0, "up", { untilNext: true }],
      [100, "down", { holdSeconds: 1.5 }],
      [1500, "UNKNOWN"],
      [1600, null, tested],
    ),
  );
  await send("outages", [
    { portion: key, id: "a", start: at(200), end: at(260), cause: "EXTERNAL", comment: "é\n" },
    { portion: key, start: at(2000), lostFraction: 0.1 },
  ]);
  await send("seconds", [
    { portion: key, start: at(1400), bitErrors: range(0, 9000).map((i) => (i % 500 < 12 ? 70 : i % 7 === 0 ? 1 : 0)) },
    { portion: key, start: at(1550), bitErrors: [100, 100], bitRate: 128_000 },
  ]);
  const window = between(T0, T0 + 2 * DAY);
  const everything = () =>
    portion(
      key,
      `report(${window}) { ${FIGURES} } errorPerformance(${window}) { erroredSeconds severelyErroredSeconds }
      samples { nodes { time state holdSeconds untilNext test { profile resets failedCriteria } } }
      outageReports { nodes { senderId start end lostFraction cause comment } }`,
    );
  const before = await everything();
  expect(before.errorPerformance.erroredSeconds).toBeGreaterThan(1000);

  const kinds = ["samples", "outages", "seconds"];
  const files = await Promise.all(kinds.map((kind) => request(`/export/evidence/${kind}?portion=${key}`)));
  await gql(mutation(`portionDelete(key: "${key}")`));
  for (const [index, kind] of kinds.entries()) await send(kind, files[index].text);
  expect(await everything()).toEqual(before);
});

it("exports a window with the evidence that gives the state at its edges, and no more", async () => {
  const key = newKey();
  await send("samples", samples(key, [-9000, "down"], [-5000, "up"], [100, "down"], [200, "up"]));
  await send("seconds", { portion: key, start: at(0), bitErrors: Array(9000).fill(3) });
  const rowsOf = async (kind) =>
    (await request(`/export/evidence/${kind}?portion=${key}&from=${at(70)}&to=${at(101)}`)).text
      .trim()
      .split("\n")
      .map(JSON.parse);
  expect((await rowsOf("samples")).map((row) => row.time)).toEqual([at(-5000), at(100)]);
  expect((await rowsOf("seconds")).map((row) => [row.start, row.bitErrors.length])).toEqual([
    [at(10), 3600],
    [at(70), 31 * 60 + 10],
  ]);
});

describe("a window that is exported and imported gives the same report", () => {
  const [from, to] = [T0 + 3 * DAY, T0 + 4 * DAY];
  const flapping = (seconds) => range(0, seconds).map((i) => (i % 9 === 0 ? 0 : 64));
  const alert = (start, end) => ({ id: `00ff@${iso(start)}`, start, end });

  it.each([
    ["after an earlier outage report", "AVAILABLE", "outages", [{ start: T0, end: T0 + HOUR }], [86_400, 0]],
    ["after earlier seconds", "AVAILABLE", "seconds", [{ start: T0, bitErrors: [0, 0] }], [86_400, 0]],
    [
      "with an inferred end in it",
      "AVAILABLE",
      "outages",
      [alert(T0), alert(from + HOUR, from + HOUR)],
      [82_800, 3600],
    ],
    ["with an inferred end after it", "AVAILABLE", "outages", [alert(T0), alert(to + HOUR)], [0, 86_400]],
    [
      "on a channel that has flapped for two days",
      "UNKNOWN",
      "seconds",
      [{ start: T0 + DAY, bitErrors: [...Array(10).fill(64), ...flapping(2 * 86_400 + 590)] }],
      [0, 600],
    ],
    [
      "in an outage that a later sample ends",
      "UNKNOWN",
      "samples",
      [
        { time: T0, state: "down", untilNext: true },
        { time: to + DAY, state: "up" },
      ],
      [0, 86_400],
    ],
    [
      "with an outage across each edge that is just long enough to count",
      "UNKNOWN",
      "samples",
      [-300, -200, -100, 0, 100, 86_300, 86_400, 86_500, 86_600, 86_700].map((second) => ({
        time: from + 1000 * second,
        state: [100, 86_700].includes(second) ? "up" : "down",
        holdSeconds: second === 100 ? 86_400 : 100,
      })),
      [86_200, 200],
      400,
    ],
  ])("%s", async (_, whenSilent, kind, rows, [availableSeconds, unavailableSeconds], minOutageSeconds = 0) => {
    const key = newKey();
    const found = () => report(key, from, to, `${FIGURES} assumedAvailableSeconds`);
    const isOpen = async () => codes(await report(key, from, to, "notes { code }")).includes("OUTAGE_STILL_OPEN");
    await setPortion(key, { whenSilent, minOutageSeconds });
    await send(`${kind}?portion=${key}`, rows);
    const before = await found();
    expect(before).toMatchObject({ availableSeconds, unavailableSeconds });

    const { text } = await request(`/export/evidence/${kind}?portion=${key}&from=${iso(from)}&to=${iso(to)}`);
    await gql(mutation(`portionDelete(key: "${key}")`));
    await setPortion(key, { whenSilent, minOutageSeconds });
    await send(kind, text);
    expect([await found(), await isOpen()]).toEqual([before, false]);
  });
});

it("exports a fleet that is too much work for one go, with archived portions if asked", async () => {
  const prefix = newKey();
  await send(
    "samples",
    range(0, 150).flatMap((i) => samples(prefix + i, [0, "up"])),
  );
  await gql(mutation(`portionArchive(key: "${prefix}0")`));
  const query = `keyPrefix=${prefix}&from=${at(0)}&to=${at(365 * 1440)}&per=day&includeArchived=true`;
  expect(await table(`/export/reports.csv?${query}`)).toHaveLength(150 * 365);
});

it("writes reports and outages as CSV, for a fleet, one subject or an issued report", async () => {
  const prefix = newKey();
  const key = await withOutages([[1430, 1450]], { objective: { availabilityPercent: 99.9 } }, `${prefix}a`);
  await setService(`${prefix}s`, { structure: { portion: key } });
  const days = await table(`/export/reports.csv?keyPrefix=${prefix}&${WINDOW}&per=day`);
  expect(days.map((row) => [row.kind, row.from, row.unavailableSeconds, row.budgetLeftSeconds])).toEqual(
    ["service", "portion"].flatMap((kind) => [at(0), at(1440)].map((from) => [kind, from, "600", "-513.6"])),
  );
  expect(await table(`/export/outages.csv?service=${prefix}s&${WINDOW}`)).toMatchObject([
    { start: at(1430), unavailableSeconds: "1200", portionsDown: key },
  ]);
  const { issuedReport } = await gql(
    mutation(`reportIssue(input: { portion: "${key}", ${between(T0, T0 + 24 * HOUR)} })`, "issuedReport { pagePath }"),
  );
  expect(await table(`/export/outages.csv?issued=${issuedReport.pagePath.split("/").at(-1)}`)).toMatchObject([
    { end: at(1440) },
  ]);
});

it.each([
  ["=1+1", "'=1+1"],
  ["+1", "'+1"],
  ["-1", "'-1"],
  [" @SUM(A1)", "' @SUM(A1)"],
  ["a;=1+1", "a;'=1+1"],
  ['a,"=1', 'a,"=1'],
])("keeps the name %j from becoming a formula", async (name, cell) => {
  const key = await withOutages([], { name });
  expect((await table(`/export/reports.csv?portion=${key}&${WINDOW}`))[0].name).toBe(cell);
});

it("refuses before it streams", async () => {
  const key = await withOutages([]);
  const statusOf = async (path, token) => (await request(`/export/${path}`, { token })).status;
  expect([
    await statusOf(`evidence/samples?portion=${key}`, null),
    await statusOf(`evidence/samples?portion=${key}`, (await createKey("INGEST")).token),
    await statusOf(`evidence/samples?portion=${key}`, (await createKey("READ", "other")).token),
    await statusOf("evidence/samples?portion=no-such"),
    await statusOf(`reports.csv?portion=${key}`),
    await statusOf(`reports.csv?portoin=${key}&${WINDOW}`),
  ]).toEqual([401, 403, 403, 404, 400, 400]);
});
