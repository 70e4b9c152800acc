import { expect, it } from "vitest";
import { DAY, HOUR, iso, newKey, samples, send, setPortion, setService, withOutages } from "../support/client.ts";
import { filledIn, open, post, wordsOf } from "../support/pages.ts";

const read = async (path) => wordsOf(await open(path));

it.each([
  ["quarter=2025-Q1", "2025-01-01 00:00:00 to 2025-04-01 00:00:00", "quarter=2024-Q4"],
  ["year=2025", "2025-01-01 00:00:00 to 2026-01-01 00:00:00", "year=2024"],
  [
    "first=2025-03-03&last=2025-03-09",
    "2025-03-03 00:00:00 to 2025-03-10 00:00:00",
    "first=2025-02-24&amp;last=2025-03-02",
  ],
])("reports on %s", async (query, window, earlier) => {
  const page = await open(`/portion?key=${await withOutages([[600, 690]])}&${query}&timeZone=Europe/Berlin`);
  expect(wordsOf(page)).toContain(window);
  expect(wordsOf(page)).toMatch(/Unavailable 1 h 30 min.*The worst hour is 11:00 to 12:00/);
  expect(page.text).toContain(earlier);
});

it.each([
  "quarter=2025-Q5",
  "first=2025-03-09&last=2025-03-03",
  "first=1971-01-01&last=2999-01-01",
  "timeZone=Bonn",
  "label=x",
])("says at its field what is wrong with %s", async (query) => {
  expect(await open(`/fleet?${query}`)).toMatchObject({
    status: 400,
    text: expect.stringContaining('aria-invalid="true"'),
  });
});

it("calls a running period behind while its budget lasts, and missed once that is spent", async () => {
  const start = Date.now() - 2 * DAY;
  const dates = `first=${iso(start).slice(0, 10)}&last=${iso(start + 99 * DAY).slice(0, 10)}`;
  // 99% of 100 days allows 24 hours.
  for (const [hours, said] of [
    [10, /14 h left ! Behind/],
    [30, /6 h over ✕ Missed/],
  ]) {
    const key = await withOutages([], { objective: { availabilityPercent: 99 } });
    await send("outages", { portion: key, start: iso(start), end: iso(start + hours * HOUR) });
    expect(await read(`/fleet?${dates}&keyPrefix=${key}`)).toMatch(said);
    expect((await read(`/portion?${dates}&key=${key}`)).includes("! Behind")).toBe(hours === 10);
  }
});

it("says how much of a day at 100% is unknown", async () => {
  const key = newKey();
  await send("samples", samples(key, [0, "up", { holdSeconds: 22 * 3600 }]));
  expect(await read(`/portion?key=${key}&month=2025-03`)).toContain(
    "3 Mar Available 22 h, Unknown 2 h 100% 2 h unknown",
  );
});

it("names a service's portions in its diagram and its outages", async () => {
  const [west, east] = [
    await withOutages([[0, 30]], { name: "West" }),
    await withOutages(
      [
        [60, 70],
        [99_999, null],
      ],
      { name: "East" },
    ),
  ];
  await setService(west, { structure: { series: [{ portion: west }, { portion: east }] } });
  const words = await read(`/service?key=${west}&month=2025-03`);
  expect(words).toContain("West ● Available 75.0% of the downtime East ▼ Unavailable 25.0% of the downtime");
  expect(words).toMatch(/00:30:00 30 min West .* 01:10:00 10 min East/);
});

it("searches the fleet by name and label, and gives the mean and 95th percentile of what it finds", async () => {
  const prefix = newKey();
  for (const [name, site, minutes] of [
    ["Köln Öst", "Bonn", 144],
    ["KÖLN West", "Bonn-Nord", 72],
    ["Ulm", "Bonn", 0],
  ]) {
    await withOutages([[0, minutes]], { name, labels: [{ name: "site", value: site }] }, prefix + minutes);
  }
  const found = (query) => read(`/fleet?first=2025-03-03&last=2025-03-03&keyPrefix=${prefix}&${query}`);
  expect(await found("search=köln")).toMatch(/Mean availability 92.5000%.*95th percentile 90.0000%/);
  expect(await found("label=site%3DBonn")).toContain("Mean availability 95.0000%");
  expect(await found("search=nord+west")).toMatch(/Mean availability 95.0000%.*95th percentile 95.0000%/);
});

it("gives each month's credit for a quarter, and does not call the quarter's share owed", async () => {
  const clauses = [{ measure: "AVAILABILITY", tiers: [{ threshold: 99.9, share: "10%" }] }];
  const key = newKey();
  const credits = { charge: "1000.00", currency: "EUR", clauses };
  await setPortion(key, { whenSilent: "AVAILABLE", monitoredFrom: "2025-01-01T00:00:00Z", credits });
  // An hour takes a month below 99.9%, but two do not take a quarter there.
  for (const month of ["01", "03"])
    await send("outages", { portion: key, start: `2025-${month}-10T10:00:00Z`, end: `2025-${month}-10T11:00:00Z` });
  const words = await read(`/portion?key=${key}&quarter=2025-Q1`);
  expect(words).toMatch(/2025-01 .* 99.865% 100.00 EUR 2025-02 .* 100% 0.00 EUR 2025-03 .* 99.865% 100.00 EUR/);
  expect(words).toContain("may owe more or less than this share. Share 0%");
  expect(await read(`/issue?portion=${key}&quarter=2025-Q1`)).toContain("Credit 0% on the period as a whole");
  expect(await read(`/portion?key=${key}&month=2025-01`)).toContain("Owed 100.00 EUR");
});

it("shows a schedule that starts within the month, and the outages that were too short, also once issued", async () => {
  const key = await withOutages([[600, 659]], { minOutageSeconds: 3600 });
  const windows = [{ days: ["MONDAY"], start: "08:00", end: "18:00" }];
  const schedule = { timeZone: "UTC", windows, holidays: ["2025-03-03", "2025-03-17"] };
  await setPortion(key, { schedule, effectiveFrom: "2025-03-10T00:00:00Z" });
  const issuing = `/issue?portion=${key}&month=2025-03`;
  const issued = (await post(issuing, filledIn(await open(issuing), {}))).headers.get("Location");
  for (const path of [`/portion?key=${key}&month=2025-03`, issued]) {
    const words = await read(path);
    expect(words).toContain(
      "around the clock. From 2025-03-10 00:00:00 it is Mon 08:00 to 18:00 (UTC), except on 2025-03-17.",
    );
    expect(words).toMatch(/None counts. Outages too short to count .* 2025-03-03 10:59:00 59 min/);
  }
});

it("marks each month of a year against its own objective, and never against the year's mean", async () => {
  const [key, service] = [newKey(), newKey()];
  const objective = { availabilityPercent: 99 };
  await setPortion(key, { whenSilent: "AVAILABLE", monitoredFrom: "2025-01-01T00:00:00Z", objective });
  await setPortion(key, { objective: { availabilityPercent: 99.9 }, effectiveFrom: "2025-07-01T00:00:00Z" });
  await setService(service, { structure: { portion: key } });
  // The mean is 99.45%. March's 99.19% meets its 99%, and October's 99.73% misses its 99.9%.
  await send("outages", { portion: key, start: "2025-03-10T00:00:00Z", end: "2025-03-10T06:00:00Z" });
  await send("outages", { portion: key, start: "2025-10-10T00:00:00Z", end: "2025-10-10T02:00:00Z" });
  const chartOf = async (path) => {
    const [text] = /Availability in each period.*?<\/figure>/s.exec((await open(path)).text);
    return {
      below: [...text.matchAll(/class="below"[^>]*><title>(\w+)/g)].map(([, month]) => month),
      lines: [...text.matchAll(/class="objective" x1="(.*?)" x2="(.*?)"/g)].map(([, from, to]) => `${from} to ${to}`),
    };
  };
  for (const path of [`/portion?key=${key}`, `/service?key=${service}`])
    expect(await chartOf(`${path}&year=2025`)).toEqual({
      below: ["Oct"],
      lines: ["0.00% to 50.00%", "50.00% to 100.00%"],
    });
  const issue = async (period) => {
    const path = `/issue?portion=${key}&${period}`;
    return (await post(path, filledIn(await open(path), {}))).headers.get("Location");
  };
  expect(await chartOf(await issue("year=2025"))).toEqual({ below: [], lines: [] });
  expect(await chartOf(await issue("month=2025-03"))).toEqual({ below: ["10"], lines: ["0.00% to 100.00%"] });
});
