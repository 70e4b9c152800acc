import { env } from "cloudflare:workers";
import { describe, expect, it } from "vitest";
import {
  at,
  between,
  codes,
  createKey,
  DAY,
  exported,
  FIGURES,
  gql,
  HOUR,
  iso,
  mutation,
  newKey,
  portion,
  RETRACT,
  refusal,
  report,
  request,
  retract,
  samples,
  send,
  T0,
  tick,
  undo,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";
import { justBefore } from "../../support/races.ts";

const hour = (key) => report(key, T0, T0 + HOUR, `${FIGURES} notes { code message }`);
const downMinutes = async (key) => (await report(key, T0, T0 + DAY)).unavailableSeconds / 60;
const ticket = (key, minutes, more) => ({ portion: key, id: "T-1", start: at(0), end: at(minutes), ...more });
const importNamed = async (name) =>
  (
    await gql(
      `{ imports(name: "${name}") { nodes { createdBy { name } from to samples outageReports portionCount portions { nodes { portionKey } } retraction { id } } } }`,
    )
  ).nodes;

it.for(["", "%20"])("refuses an import whose name is %j", async (name) => {
  const { status, text } = await request(`/webhooks/samples?import=${name}`, { body: samples(newKey(), [0, "up"]) });
  expect([status, text]).toEqual([400, expect.stringContaining("it must give the import a name")]);
});

it("says that a ticket with new times replaces the stored one", async () => {
  const key = newKey();
  await send("outages", ticket(key, 120));
  const { notes } = await send("outages?dryRun=true", ticket(key, 10));
  expect(notes.map(({ message }) => message)).toEqual([expect.stringContaining("replaces the stored one with its id")]);
});

describe("an import in the wrong zone", () => {
  const file = (key, shift) =>
    samples(key, [shift, "up"], [shift + 15, "down"], [shift + 30, "up"], [shift + 45, "up"]);

  it("is warned of, taken back, exported and brought back", async () => {
    const [key, name] = [newKey(), newKey()];
    await send(`samples?import=${name}`, file(key, 15));
    // At 15 minutes it is down where up is stored, and at 30 the other way round.
    for (const options of ["dryRun=true", `import=${name}right`]) {
      const receipt = await send(`samples?${options}`, file(key, 0));
      expect(receipt).toMatchObject({ contradicting: 2, overlappingImports: [name] });
      expect(receipt.notes[0].message).toContain(`nineline retract --import ${name}`);
    }
    expect((await hour(key)).availabilityPercent).toBe(50);

    const id = await retract({ import: name });
    const mended = await hour(key);
    expect([mended.availabilityPercent, codes(mended)]).toEqual([75, ["EVIDENCE_RETRACTED", "NO_OBJECTIVE"]]);
    expect(codes(await report(key, T0 + 2 * HOUR, T0 + DAY, "notes { code }"))).not.toContain("EVIDENCE_RETRACTED");
    expect((await exported("samples", { retraction: id })).map(({ time }) => time)).toEqual([15, 30, 45, 60].map(at));

    await undo(id);
    expect(await hour(key)).toMatchObject({ availabilityPercent: 50, notes: [{ code: "NO_OBJECTIVE" }] });
    expect(await exported("samples", { retraction: id })).toEqual([]);
  });

  it("is listed once however often it is sent, and anew after its retraction", async () => {
    const [key, name] = [newKey(), newKey()];
    const sendAll = async () => {
      const { usage } = await request(`/webhooks/samples?import=${name}`, { body: file(key, 0) });
      await send(`outages?import=${name}`, ticket(`${key}b`, 90));
      return usage.rowsWritten;
    };
    await sendAll();
    await sendAll();
    const listed = {
      createdBy: { name: "admin token" },
      from: at(0),
      to: at(90),
      samples: 4,
      outageReports: 1,
      portionCount: 2,
      portions: { nodes: [{ portionKey: key }, { portionKey: `${key}b` }] },
    };
    expect(await importNamed(name)).toEqual([{ ...listed, retraction: null }]);
    const id = await retract({ import: name });
    expect(await refusal(RETRACT, { input: { import: name } })).toMatch(/CONFLICT.*retracted already/);
    await sendAll();
    expect(await importNamed(name)).toEqual([
      { ...listed, retraction: { id } },
      { ...listed, retraction: null },
    ]);
    expect(await downMinutes(key)).toBe(15);
  });

  it("does not contradict what came before it, however long that holds", async () => {
    const key = newKey();
    await send("samples?hold=until-next", samples(key, [0, "down"], [10, "up"]));
    expect(await send("samples?dryRun=true", samples(key, [20, "down"]))).toMatchObject({
      contradicting: 0,
      notes: [],
    });
    await send("samples?hold=until-next", samples(key, [200_000, "up"]));
    expect((await send("samples?dryRun=true", samples(key, [20, "down"]))).contradicting).toBe(1);
    expect((await send("outages?dryRun=true", { portion: key, start: at(20), end: at(30) })).contradicting).toBe(1);
  });

  it("is taken back whatever its size, by reads and by the tick", async () => {
    const [prefix, name, d1] = [newKey(), newKey(), { maxQueries: 1000 }];
    const rows = range(0, 300).flatMap((i) => samples(prefix + i, [-4_000_000, "up"], [0, "down"]));
    await send(`samples?import=${name}`, rows, { d1 });
    await retract({ import: name }, { d1 });
    const pending = () => env.DB.prepare("select count(*) as n from pending_actions").first("n");
    expect(await pending()).toBeGreaterThan(100);
    expect(await downMinutes(`${prefix}99`)).toBe(0);
    await tick();
    expect(await pending()).toBe(0);
    expect(
      (await gql(`{ fleet(${between(T0, T0 + DAY)}, keyPrefix: "${prefix}") { meanAvailabilityPercent } }`))
        .meanAvailabilityPercent,
    ).toBeNull();
  });

  it("does not come back through a part that was on its way", async () => {
    const [key, name] = [newKey(), newKey()];
    await send(`samples?import=${name}`, samples(key, [0, "down"]));
    let id = "";
    const race = justBefore("insert into imports", async () => {
      id = await retract({ import: name });
    });
    await send(`samples?import=${name}`, samples(key, [30, "down"]), { d1: race });
    // It came after the retraction, so it counts, as a new import that can be taken back in its turn.
    expect([await downMinutes(key), (await importNamed(name)).map((each) => each.retraction)]).toEqual([
      15,
      [{ id }, null],
    ]);
    await retract({ import: name });
    expect(await downMinutes(key)).toBe(0);
  });
});

it("takes the seconds that start in the time, and the outage reports that do", async () => {
  const key = newKey();
  await send("seconds", { portion: key, start: at(0), bitErrors: [1, 1, 1, 2, 2] });
  await send("outages", [
    { portion: key, start: at(-1), end: at(5) },
    { portion: key, id: "in", start: iso(T0 + 2000) },
  ]);
  const id = await retract({ portion: key, from: iso(T0 + 1500), to: iso(T0 + 3500) });
  const counts = async (query) =>
    (await exported("seconds", query)).map(({ start, bitErrors }) => [Date.parse(start) - T0, bitErrors]);
  expect(await counts({ portion: key })).toEqual([
    [0, [1, 1]],
    [4000, [2]],
  ]);
  expect(await counts({ retraction: id })).toEqual([[2000, [1, 2]]]);
  expect(await exported("outages", { retraction: id })).toMatchObject([{ id: "in", end: null }]);
  expect(await downMinutes(key)).toBe(5);
});

it("carries out retractions in their order, also when the first was delayed", async () => {
  const key = newKey();
  await send(`outages?import=${key}`, ticket(key, 5));
  const delayed = justBefore("applied_actions", () => Promise.reject(new Error("killed")));
  await retract({ portion: key, from: at(0), to: at(1) }, { d1: delayed });
  await undo(await retract({ import: key }));
  expect([delayed.ran, await downMinutes(key)]).toEqual([true, 0]);
});

it("says nothing in reports of a retraction that found nothing", async () => {
  const key = newKey();
  await send("samples", samples(key, [0, "up"]));
  await retract({ portion: key, from: at(5), to: at(50) });
  expect(codes(await hour(key))).not.toContain("EVIDENCE_RETRACTED");
});

describe("a ticket that an operator has corrected", () => {
  async function corrected(input = `end: "${at(5)}"`) {
    const key = newKey();
    await send("outages", ticket(key, 600, { comment: "cut" }));
    return {
      key,
      correct: async () => {
        const { id } = (await portion(key, "outageReports { nodes { id } }")).outageReports.nodes[0];
        await gql(mutation(`outageReportCorrect(id: "${id}", input: { ${input} })`));
      },
    };
  }
  const stored = async (key) => (await exported("outages", { portion: key })).map(({ end, comment }) => [end, comment]);
  const asInFirstRelease = (key) =>
    env.DB.prepare("update outage_reports set sent_facts = null where portion = ?").bind(key).run();

  it.each(["never", "before the correction", "after it"])(
    "takes a new comment and keeps the correction, with the hash of 1.0.0 %s",
    async (when) => {
      const { key, correct } = await corrected();
      if (when === "before the correction") await asInFirstRelease(key);
      await correct();
      if (when === "after it") await asInFirstRelease(key);
      await send("outages", ticket(key, 600, { comment: "cut, and mended" }));
      expect(await stored(key)).toEqual([[at(5), "cut, and mended"]]);
      await send("outages", ticket(key, 601, { comment: "cut" }));
      expect(await stored(key)).toEqual([[at(601), "cut"]]);
    },
  );

  it("keeps the operator's own comment", async () => {
    const { key, correct } = await corrected('comment: "a false alarm"');
    await correct();
    await send("outages", ticket(key, 600, { comment: "other words" }));
    expect(await stored(key)).toEqual([[at(600), "a false alarm"]]);
  });

  it("comes back as corrected when the import that replaced it is retracted", async () => {
    const { key, correct } = await corrected();
    await correct();
    expect((await send(`outages?import=${key}`, ticket(key, 1))).contradicting).toBe(1);
    await retract({ import: key });
    await send("outages", ticket(key, 600, { comment: "cut" }));
    expect(await downMinutes(key)).toBe(5);
  });
});

it("keeps the names of two prefixes apart", async () => {
  const [name, tokens] = [newKey(), {}];
  for (const prefix of ["north/", "south/"]) {
    tokens[prefix] = { token: (await createKey("ADMIN", prefix)).token };
    expect(
      (await send(`samples?import=${name}`, samples(`${prefix}a`, [0, "down"]), tokens[prefix])).overlappingImports,
    ).toEqual([]);
  }
  expect(await refusal(RETRACT, { input: { import: name } })).toMatch(/CONFLICT.*Give an importId/);
  await retract({ import: name }, tokens["north/"]);
  expect([await downMinutes("north/a"), await downMinutes("south/a")]).toEqual([0, 15]);
});

it.each([
  [{}, /BAD_USER_INPUT.*give one of/],
  [{ portion: "a", import: "b" }, /give one of/],
  [{ portion: "a", from: at(0) }, /input.to: this is missing/],
  [{ portion: "a", from: at(1), to: at(0) }, /BAD_USER_INPUT/],
  [{ portion: "nobody", from: at(0), to: at(1) }, /NOT_FOUND/],
  [{ import: "none" }, /NOT_FOUND.*no import "none"/],
  [{ import: "none", from: at(0) }, /retracted whole/],
])("refuses %j", async (input, why) => {
  expect(await refusal(RETRACT, { input })).toMatch(why);
});

it("says whether a retraction holds any evidence", async () => {
  const key = newKey();
  await send("samples", samples(key, [0, "up"], [60, "down"]));
  for (const from of [0, 0, 30]) await retract({ portion: key, from: at(from), to: at(from + 10) });
  await undo(await retract({ portion: key, from: at(60), to: at(70) }));
  const { nodes } = await gql(`{ retractions(portion: "${key}") { nodes { holdsEvidence } } }`);
  expect(nodes.map(({ holdsEvidence }) => holdsEvidence)).toEqual([true, false, false, false]);
});

it("names a file's imports to one who gives the file's name alone", async () => {
  const key = newKey();
  await send(`samples?import=${key}.csv@3f9a`, samples(key, [0, "up"]));
  expect(await refusal(RETRACT, { input: { import: `${key}.csv` } })).toContain(`That file has "${key}.csv@3f9a".`);
  const { token } = await createKey("ADMIN", "other/");
  expect(await refusal(RETRACT, { input: { import: `${key}.csv` } }, { token })).not.toContain("3f9a");
});

it("needs ADMIN", async () => {
  const { token } = await createKey("INGEST");
  expect(await refusal(RETRACT, { input: { import: "a" } }, { token })).toMatch(/FORBIDDEN/);
});

it("notes an import's retraction where an earlier one, now undone, held the same evidence", async () => {
  const key = newKey();
  await send(`samples?import=${key}`, samples(key, [0, "down"]));
  const first = await retract({ portion: key, from: at(0), to: at(60) });
  await retract({ import: key });
  await undo(first);
  const left = await hour(key);
  expect([left.unavailableSeconds, codes(left)]).toEqual([0, expect.arrayContaining(["EVIDENCE_RETRACTED"])]);
});

it("exports a retraction one portion at a time", async () => {
  const keys = range(0, 3).map(newKey);
  const name = keys[0];
  await send(
    `samples?import=${name}`,
    keys.flatMap((key) => samples(key, [0, "down"])),
  );
  await send(
    `outages?import=${name}`,
    keys.map((key) => ticket(key, 5)),
  );
  const retraction = await retract({ import: name });
  for (const kind of ["samples", "outages"]) {
    expect(await exported(kind, { retraction, portion: keys[1] })).toMatchObject([{ portion: keys[1] }]);
    expect(await exported(kind, { retraction, portion: "another" })).toEqual([]);
  }
});
