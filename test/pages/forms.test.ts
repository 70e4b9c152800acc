import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readStructure } from "../../src/core/design/structure.ts";
import { readStructureText, writeStructureText } from "../../src/pages/design/structure-text.ts";
import { readLocalTime, writeLocalTime } from "../../src/pages/forms/local-time.ts";
import { at, createKey, gql, newKey, portion, send, setPortion, setService, withOutages } from "../support/client.ts";
import { fieldsOf, filledIn, open, post, wordsOf } from "../support/pages.ts";

const save = async (path, typed = {}) => post(path, filledIn(await open(path), typed));
const invalid = ({ text }) => [...text.matchAll(/name="([^"]+)" id="[^"]+" aria-invalid/g)].map((match) => match[1]);

describe("a time that is typed", () => {
  it.each([
    ["2025-07-01", "2025-06-30T22:00:00.000Z"],
    ["2025-01-14 02:00", "2025-01-14T01:00:00.000Z"],
    ["2025-10-26 02:30 +01:00", "2025-10-26T01:30:00.000Z"],
  ])("%s in Berlin is %s", (text, time) => expect(readLocalTime(text, "Europe/Berlin")).toBe(time));

  it.each([
    ["2025-10-26 02:30", "twice. Add +02:00 for the first, or +01:00"],
    ["2025-03-30 02:30", "skip"],
    ["2025-02-30", "is not a date"],
    ["03/04/2025", "is not a date"],
  ])("%s is refused", (text, why) => expect(() => readLocalTime(text, "Europe/Berlin")).toThrow(why));

  it("comes back as the same instant, also where the clocks change at midnight", () => {
    const changes = fc.constantFrom(
      ["Europe/Berlin", "2025-10-26T01:00Z"],
      ["America/Havana", "2025-11-02T05:00Z"],
      ["America/Havana", "2025-03-09T05:00Z"],
    );
    fc.assert(
      fc.property(
        changes,
        fc.integer({ min: -50, max: 50 }),
        fc.constantFrom(0, 1, 1000),
        ([zone, change], steps, ms) => {
          const time = Date.parse(change) + steps * 1_800_000 + ms;
          expect(Date.parse(readLocalTime(writeLocalTime(time, zone), zone))).toBe(time);
        },
      ),
      { numRuns: 500 },
    );
  });
});

describe("a structure that is typed", () => {
  const read = (text) => readStructure(readStructureText(text), (name) => name);

  it("has lines in series, and binds + before |", () => {
    expect(read("west end\r\n\r\na + b | c\n2 of (d, e, f)")).toEqual({
      need: 3,
      members: [
        "west end",
        { need: 1, members: [{ need: 2, members: ["a", "b"] }, "c"] },
        { need: 2, members: ["d", "e", "f"] },
      ],
    });
  });

  it.each(["", "a |", "(a", "a)", "a, b", '"a', "a (b)", "(".repeat(9000)])(
    "is refused if it is broken (%#)",
    (text) => {
      expect(() => read(text)).toThrow(/must come|at least one|nested/);
    },
  );

  it("is read back as it was written, whatever its keys hold", () => {
    const key = fc
      .string({ unit: fc.constantFrom(...'a2 (),+|"\\', " of"), minLength: 1, maxLength: 5 })
      .filter((text) => text === text.trim());
    const gate = (member) =>
      fc
        .array(member, { minLength: 2, maxLength: 3 })
        .chain((members) => fc.integer({ min: 1, max: members.length }).map((need) => ({ need, members })));
    fc.assert(
      fc.property(fc.oneof(key, gate(fc.oneof(key, gate(fc.oneof(key, gate(key)))))), (structure) => {
        expect(read(writeStructureText(structure))).toEqual(structure);
      }),
      { numRuns: 1000 },
    );
  });
});

it("changes nothing when a form is saved as it was opened", async () => {
  const key = newKey();
  const terms = {
    objective: { type: "X147_INTEROPERATOR", length: { routeKm: 2000, undersea: true } },
    schedule: {
      timeZone: "Europe/Berlin",
      windows: [{ days: ["MONDAY", "FRIDAY"], start: "08:00", end: "18:00" }],
      holidays: ["2025-12-25", "2025-12-26"],
    },
    minOutageSeconds: 90.5,
    credits: {
      charge: "1000.00",
      currency: "EUR",
      combine: "LARGEST",
      cap: "50%",
      clauses: [
        {
          measure: "AVAILABILITY",
          tiers: [
            { threshold: 99.99, share: "10%", inclusive: true },
            { threshold: 99, share: "25%" },
          ],
        },
        { measure: "EACH_OUTAGE", cap: "1/3", rate: { perSeconds: 86400, share: "1/30", rounding: "UP" } },
      ],
    },
  };
  const settings = {
    name: "A line",
    labels: [{ name: "a=b", value: "c" }],
    monthlyIssue: { afterDays: 0, timeZone: "Asia/Tokyo" },
  };
  await withOutages([], { ...terms, ...settings, holdSeconds: 61.5 }, key);
  await setPortion(key, { objective: { availabilityPercent: 99.95, mtbsoHours: 400 }, effectiveFrom: at(7.5) });
  await setService(key, {
    ...terms,
    ...settings,
    structure: { series: [{ portion: key }, { parallel: [{ portion: key }, { portion: key }] }] },
  });
  const logged = async () => (await gql("{ changes(first: 1000) { nodes { action before after } } }")).nodes;
  const before = await logged();
  const paths = [...Object.keys(terms).map((term) => `/terms/${term}`), "/settings"];
  for (const path of [
    ...paths.map((each) => `${each}?portion=`),
    ...[...paths, "/terms/structure"].map((each) => `${each}?service=`),
  ]) {
    expect((await save(`${path}${key}&timeZone=Asia/Kolkata`)).status, path).toBe(303);
  }
  expect(await logged()).toEqual(before);
});

it("sets a term from a date, replaces dated changes only when told to, and takes a date back", async () => {
  const key = await withOutages([], { objective: { availabilityPercent: 99 } });
  const path = `/terms/objective?portion=${key}&timeZone=Europe/Berlin`;
  const periods = async () =>
    (await portion(key, "terms { from objective { availabilityPercent } }")).terms.map(({ from, objective }) => [
      from,
      objective.availabilityPercent,
    ]);
  await save(path, { "objective.availabilityPercent": "99.5", effectiveFrom: "2099-07-01" });
  expect(invalid(await save(path, { "objective.availabilityPercent": "98" }))).toEqual(["effectiveFrom"]);
  expect(await periods()).toEqual([
    [null, 99],
    ["2099-06-30T22:00:00.000Z", 99.5],
  ]);
  await post(`/terms?portion=${key}`, { from: "2099-06-30T22:00:00.000Z" });
  expect(await periods()).toEqual([[null, 99]]);
});

it("keeps the zone that was typed, and asks before it adds a date that is hours from another", async () => {
  const key = await withOutages([]);
  const path = `/terms/objective?portion=${key}`;
  const PERCENT = "objective.availabilityPercent";
  const starts = async () => (await portion(key, "terms { from }")).terms.map(({ from }) => from);
  await save(path, { [PERCENT]: "99.5", effectiveFrom: "2025-04-01" });
  const asked = await save(path, { [PERCENT]: "99.95", timeZone: "Europe/Berlin" });
  expect(wordsOf(asked)).toContain("also changes at 2025-04-01 02:00");
  expect(await starts()).toEqual([null, "2025-04-01T00:00:00.000Z"]);
  expect(asked.text).toContain('name="keepNear"');
  const saved = await post(path, filledIn(asked, { keepNear: "true" }));
  expect(saved.headers.get("Location")).toContain("timeZone=Europe%2FBerlin");
  expect(await starts()).toEqual([null, "2025-03-31T22:00:00.000Z", "2025-04-01T00:00:00.000Z"]);
});

it("opens a value that does not hold today from the list of terms", async () => {
  const key = await withOutages([], { minOutageSeconds: 60 });
  await setPortion(key, { minOutageSeconds: 300, effectiveFrom: "2099-07-01T00:00:00Z" });
  const [, path] = /href="([^"]+)" aria-label="Correct/.exec((await open(`/terms?portion=${key}`)).text);
  expect(Object.fromEntries(fieldsOf(await open(path.replaceAll("&amp;", "&"))))).toMatchObject({
    minOutageSeconds: "300",
    effectiveFrom: "2099-07-01",
  });
});

it("takes holidays alone for a line that runs around the clock", async () => {
  const key = await withOutages([]);
  await save(`/terms/schedule?portion=${key}`, { "schedule.holidays": "2025-03-17" });
  expect(wordsOf(await open(`/portion?key=${key}&month=2025-03`))).toContain("Unscheduled 1 d Outages");
});

it.each([
  ["/terms/credits", { "credits.charge": "10.00" }, "Fill in a clause"],
  ["/terms/schedule", { "schedule.windows.0.start": "08:00", "schedule.windows.0.end": "18:00" }, "Tick at least one"],
  ["/exclude", { from: "2025-10-05", to: "2025-10-05" }, "later than the start"],
])("says in the form's words what %s lacks", async (path, typed, words) => {
  expect(wordsOf(await save(`${path}?portion=${await withOutages([])}`, typed))).toContain(words);
});

it.each([
  [
    "/terms/schedule",
    { "schedule.windows.0.days": "MONDAY", "schedule.windows.0.start": "8am", "schedule.windows.0.end": "18:00" },
    "schedule.windows.0.start",
  ],
  [
    "/terms/schedule",
    {
      "schedule.windows.0.days": "MONDAY",
      "schedule.windows.0.start": "08:00",
      "schedule.windows.0.end": "18:00",
      "schedule.holidays": "2025-12-25\n25.12.",
    },
    "schedule.holidays",
  ],
  ["/terms/minOutageSeconds", { minOutageSeconds: "1,800" }, "minOutageSeconds"],
  [
    "/terms/credits",
    {
      "credits.currency": "euro",
      "credits.clauses.0.measure": "EACH_OUTAGE",
      "credits.clauses.0.tiers.0.share": "1%",
      "credits.clauses.0.tiers.0.threshold": "1",
    },
    "credits.currency",
  ],
  ["/settings", { name: "<b>", labels: "no sign" }, "labels"],
  ["/settings", { "monthlyIssue.afterDays": "1.5" }, "monthlyIssue.afterDays"],
  ["/exclude", { from: "2025-03-04 10:00", to: "2025-03-04 09:00", comment: "kept" }, "to"],
  ["/exclude", { from: "2025-03-04 10:00", to: "2025-03-04 11:00", repeat: "weekly" }, "repeat"],
  ["/exclude", { from: "2025-03-04 10:00", to: "2025-03-04 11:00", timeZone: "Bonn" }, "timeZone"],
  ["/issue", { comment: "x".repeat(5000) }, "comment"],
  ["/setup/service", { key: "new", structure: "nowhere" }, "structure"],
  ["/keys", { name: "", portionPrefix: "acme/" }, "name"],
])("shows an error of %s at its field, and keeps what was typed (%#)", async (path, typed, field) => {
  const page = await save(`${path}?portion=${await withOutages([])}`, typed);
  expect([page.status >= 400, invalid(page)]).toEqual([true, [field]]);
  expect(Object.fromEntries(fieldsOf(page))).toMatchObject(typed);
});

it("adds a portion and a service, but never changes one that exists", async () => {
  const key = newKey();
  for (const [kind, more] of [
    ["portion", {}],
    ["service", { structure: key }],
  ]) {
    expect((await save(`/setup/${kind}`, { key, name: "First", ...more })).headers.get("Location")).toBe(
      `/terms?${kind}=${key}`,
    );
    expect(invalid(await save(`/setup/${kind}`, { key, name: "Second", ...more }))).toEqual(["key"]);
    expect(await gql(`{ ${kind}(key: "${key}") { name } }`)).toEqual({ name: "First" });
  }
});

it("excludes time each week, for a service too, and removes that again", async () => {
  const key = await withOutages([]);
  await setService(key, { structure: { portion: key } });
  await save(`/exclude?portion=${key}`, {
    from: "2025-03-04 10:00",
    to: "2025-03-04 11:00",
    repeat: "FREQ=WEEKLY",
    services: key,
  });
  const path = `/service?key=${key}&month=2025-03`;
  const page = await open(path);
  expect(wordsOf(page)).toContain("Excluded 4 h");
  await post(`/exclude/remove?service=${key}`, { id: /name="id" value="([^"]+)"/.exec(page.text)[1] });
  expect(wordsOf(await open(path))).toContain("Excluded 0 s");
});

it("issues a report in place of another, and each page says so", async () => {
  const path = `/issue?portion=${await withOutages([[0, 5]])}&month=2025-03`;
  const first = (await save(path)).headers.get("Location");
  const [, supersedes] = /<option value="([^"]+)"/.exec((await open(path)).text);
  const second = (await save(path, { supersedes })).headers.get("Location");
  expect(wordsOf(await open(first))).toContain("is superseded by");
  expect((await open(second)).text).toContain(`It replaces <a href="${first}"`);
});

it("issues one report for a form that is sent twice, and another only when asked again", async () => {
  const key = await withOutages([[0, 5]]);
  const path = `/issue?portion=${key}&month=2025-03`;
  const count = async () => (await gql(`{ issuedReports(portion: "${key}") { nodes { id } } }`)).nodes.length;
  const sent = filledIn(await open(path), { comment: "March" });
  await post(path, sent);
  const again = await post(path, sent);
  expect(wordsOf(again)).toContain("after this page was opened");
  expect(await count()).toBe(1);
  await post(path, filledIn(again, {}));
  expect(await count()).toBe(2);
});

it("offers to replace only a report on the same time, and names its period", async () => {
  const key = await withOutages([[0, 5]]);
  for (const month of ["02", "03"]) await save(`/issue?portion=${key}&month=2025-${month}`);
  const march = await open(`/issue?portion=${key}&month=2025-03`);
  expect(march.text.match(/(?<=<option[^>]*>Issued [^,]*, on )[^<]*/g)).toEqual(["2025-03-01 to 2025-04-01 "]);
  expect(wordsOf(march)).toContain("is in a report already");
  expect(wordsOf(await open(`/issue?portion=${key}&month=2025-04`))).not.toContain("It replaces");
  expect(wordsOf(await open(`/portion?key=${key}`))).toMatch(
    /on 2025-03-01 to 2025-04-01 .* on 2025-02-01 to 2025-03-01/,
  );
});

it("issues nothing if the figures changed while the form was open", async () => {
  const key = await withOutages([[0, 5]]);
  const path = `/issue?portion=${key}&month=2025-03`;
  const sent = filledIn(await open(path), {});
  await send("outages", { portion: key, start: at(60), end: at(61) });
  const again = await post(path, sent);
  expect(wordsOf(again)).toContain("The figures have changed");
  expect((await gql(`{ issuedReports(portion: "${key}") { nodes { id } } }`)).nodes).toEqual([]);
  expect((await post(path, filledIn(again, {}))).status).toBe(303);
});

it("warns before issuing a month whose credits start an hour into it", async () => {
  const key = await withOutages([[0, 5]]);
  const credits = { clauses: [{ measure: "AVAILABILITY", tiers: [{ threshold: 100, share: "10%" }] }] };
  await setPortion(key, { credits, effectiveFrom: "2025-03-01T00:00:00Z" });
  const { text } = await open(`/issue?portion=${key}&month=2025-03&timeZone=Europe/Berlin`);
  expect(text).toContain('<p class="notice">The credits change at 2025-03-01T00:00');
});

it("shows a READ key no forms", async () => {
  const { token } = await createKey("READ");
  const key = await withOutages([[0, null]]);
  expect((await open(`/portion?key=${key}&month=2025-03`, { token })).text).not.toMatch(
    /"\/(exclude|issue|close|terms|import|setup)\b/,
  );
});
