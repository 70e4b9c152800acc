import { expect, it } from "vitest";
import { LIMITS } from "../../src/core/limits.ts";
import { at, gql, newKey, portion, send, setPortion } from "../support/client.ts";
import { FILE_NAMES, file } from "../support/files.ts";
import { range } from "../support/model.ts";
import { filledIn, open, post, wordsOf } from "../support/pages.ts";

const upload = (format, lines, name = `${newKey()}.csv`) =>
  post("/import", { format, file: new File([lines.join("\n")], name) });
const answer = (page, typed = {}) => post("/import", filledIn(page, typed));
const STORE = { store: "true" };

it("asks what codes mean and which portion it is, carries the file, and stores it only at the end", async () => {
  const key = newKey();
  let page = await upload("samples", ["time,state", `${at(0)},2`, `${at(10)},7`]);
  expect(wordsOf(page)).not.toMatch(/Give the option|Store it/);
  const asked = Object.fromEntries(
    [...page.text.matchAll(/<label for="field-(choice[^"]+)">([^<]+)/g)].map(([, name, label]) => [label, name]),
  );
  page = await answer(page, {
    [asked["2 means"]]: "up",
    [asked["7 means"]]: "down",
    [asked["Portion for rows that name none"]]: key,
  });
  expect(wordsOf(page)).toContain("New portion 2025-03 40.000% 15 min");
  expect(await portion(key, "key")).toBeNull();
  expect((await answer(page, STORE)).status).toBe(303);
  expect((await portion(key, "samples { nodes { state } }")).samples.nodes).toEqual([
    { state: "AVAILABLE" },
    { state: "UNAVAILABLE" },
  ]);
});

it("lists bad rows, shows a bad option at its field, and leaves rows out only when told to", async () => {
  const key = newKey();
  let page = await upload("outages", ["circuit,start,end", `${key},${at(0)},${at(5)}`, `${key},${at(9)},${at(8)}`]);
  expect(wordsOf(await answer(page, STORE))).toMatch(/Rows that cannot be read Row Why 3 .*is before the start/);
  page = await answer(page, { "option.timeZone": "Bonn", "option.partial": "true" });
  expect(page.text).toContain('name="option.timeZone" id="field-option.timeZone" aria-invalid="true"');
  page = await answer(page, { "option.timeZone": "UTC+1" });
  const stored = await open((await answer(page, STORE)).headers.get("Location"));
  expect(wordsOf(stored)).toMatch(/with 1 outage\..*2025-03-03 01:00:00/);
});

it("keeps two files of one name apart, so that each can be undone", async () => {
  const name = `${newKey()}.csv`;
  for (const key of [newKey(), newKey()])
    await answer(await upload("outages", ["circuit,start,end", `${key},${at(0)},${at(5)}`], name), STORE);
  const { nodes } = await gql("{ imports { nodes { name portionCount } } }");
  expect(nodes.filter((each) => each.name.startsWith(name)).map((each) => each.portionCount)).toEqual([1, 1]);
  expect(wordsOf(await open("/import"))).toContain(name);
});

it("shows the effect on many portions a page at a time", async () => {
  const prefix = newKey();
  const page = await upload("samples", ["portion,time,state", ...range(0, 25).map((i) => `${prefix}${i},${at(0)},up`)]);
  const shown = (each) => wordsOf(each).match(/New portion/g).length;
  expect([shown(page), shown(await answer(page, { skip: "20" }))]).toEqual([20, 5]);
});

it("takes a list of circuits", async () => {
  const key = newKey();
  const page = await upload("portions", [
    "portion,name,availabilityPercent,label.site",
    `${key},Bonn to Ulm,99.9,Bonn`,
  ]);
  expect(wordsOf(page)).toMatch(/Bonn to Ulm.*99.9% available.*1 new, 0 changed/);
  await answer(page, STORE);
  expect(await portion(key, "name")).toEqual({ name: "Bonn to Ulm" });
});

it("says what is wrong with no file, an empty one and one that is too large", async () => {
  expect(wordsOf(await post("/import", { format: "outages" }))).toContain("Choose a file.");
  expect(wordsOf(await upload("outages", [""]))).toContain("cannot be stored yet");
  for (const times of [1.01, 1.5])
    expect(wordsOf(await upload("outages", ["x".repeat(times * LIMITS.pageFileBytes)]))).toContain(
      "The file is over 10 MB",
    );
});

it("warns that outages alone give 0% for a portion that expects samples, and so does its report", async () => {
  const key = newKey();
  await setPortion(key, {});
  const page = await upload("outages", ["circuit,start,end", `${key},${at(0)},${at(5)}`]);
  expect(wordsOf(page)).toMatch(/0% was none.*Only outages are known/);
  await answer(page, STORE);
  expect(wordsOf(await open(`/portion?key=${key}&month=2025-03`))).toContain("count the other time as available");
});

it("shows the first step of each of the reader's awkward files, with no option left as text to type", async () => {
  for (const name of FILE_NAMES) {
    for (const format of ["samples", "outages"]) {
      const page = await post("/import", { format, file: new File([file(name)], name) });
      expect(
        [page.status, /Give the option|undefined|\[object|NaN/.exec(wordsOf(page))?.[0]],
        `${name} as ${format}`,
      ).toEqual([200, undefined]);
    }
  }
}, 120_000);

it("shows the months that an open ticket runs through, and the one that a reused id leaves", async () => {
  const key = newKey();
  await setPortion(key, { whenSilent: "AVAILABLE", monitoredFrom: "2025-01-01T00:00:00Z" });
  await send("outages", { portion: key, id: "1", start: "2025-01-10T10:00:00Z", end: "2025-01-10T20:00:00Z" });
  const effectOf = async (row) => wordsOf(await upload("outages", ["circuit,id,start,end", `${key},${row}`]));
  const moved = await effectOf("1,2025-04-10T10:00Z,2025-04-10T10:10Z");
  expect(moved).toMatch(/2025-01 100% was 98.655% 0 s was 10 h .* 2025-04 99.976% was 100% 10 min/);
  expect(moved).not.toMatch(/2025-0[235] /);
  expect(await effectOf("2,2025-05-31T23:50Z,")).toMatch(/2025-05 99.977% .* 2025-06 0% was 100% 30 d/);
});
