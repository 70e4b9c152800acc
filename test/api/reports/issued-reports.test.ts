import { env } from "cloudflare:workers";
import { describe, expect, it } from "vitest";
import manifest from "../../../package.json";
import {
  at,
  between,
  DAY,
  exclude,
  gql,
  mutation,
  newKey,
  refusal,
  retract,
  samples,
  send,
  setPortion,
  setService,
  T0,
  undo,
  withOutages,
} from "../../support/client.ts";
import { answerLost } from "../../support/races.ts";

async function issue(subject) {
  const call = `reportIssue(input: { ${subject}, ${between(T0, T0 + 31 * DAY)} })`;
  const { id } = (await gql(mutation(call, "issuedReport { id }"))).issuedReport;
  return async () => (await gql(`{ issuedReport(id: "${id}") { changedFields } }`)).changedFields;
}

it("is not outdated by the order of a series, whose portions share an outage equally", async () => {
  const portions = [];
  for (const availabilityPercent of [99.5, 99.93, 98.3]) {
    portions.push({ portion: await withOutages([[10, 20]], { objective: { availabilityPercent, mtbsoHours: 777 } }) });
  }
  const key = newKey();
  await setService(key, { structure: { series: portions } });
  const changed = await issue(`service: "${key}"`);
  for (const order of ["021", "102", "120", "201", "210"]) {
    await setService(key, { structure: { series: [...order].map((index) => portions[index]) } });
    expect(await changed(), order).toEqual([]);
  }
});

it.each([
  ["moves", `from: "${at(1440)}", to: "${at(1500)}"`, ["timeline", "exclusions"]],
  ["gets another reason", "reason: OUTSIDE_CAUSE", ["exclusions"]],
  ["gets another comment", 'comment: "CHG-2"', []],
  ["grows outside the window", `from: "${at(-60)}"`, []],
])("says what changed when an exclusion %s", async (_, input, fields) => {
  const key = await withOutages([]);
  const id = await exclude({ portions: [key], from: at(0), to: at(60) });
  const changed = await issue(`portion: "${key}"`);
  await gql(mutation(`exclusionUpdate(id: "${id}", input: { ${input} })`));
  expect(await changed()).toEqual(fields);
});

it("is outdated by a change of a millionth in the objective", async () => {
  const key = await withOutages([], { objective: { availabilityPercent: 99.9 } });
  const changed = await issue(`portion: "${key}"`);
  await withOutages([], { objective: { availabilityPercent: 99.900001 } }, key);
  expect(await changed()).toEqual(["objective", "errorBudget"]);
});

describe("the record of an issued report", () => {
  const issue = (subject, more = "") =>
    mutation(`reportIssue(input: { ${subject}, ${between(T0, T0 + DAY)} ${more} })`, "issuedReport { id }");
  const read = (id, fields) => gql(`{ issuedReport(id: "${id}") { ${fields} } }`);

  it("has its whole basis, and the changes since that bear on it", async () => {
    const key = await withOutages([[0, 5]], { objective: { type: "X137_NATIONAL_A" }, holdSeconds: 60 });
    await setService(key, { structure: { portion: key }, minOutageSeconds: 30 });
    await setService(key, { minOutageSeconds: 90, effectiveFrom: at(600) });
    await setService(key, { minOutageSeconds: 120, effectiveFrom: at(5000) });
    const { id } = (await gql(issue(`service: "${key}"`))).issuedReport;
    const other = await withOutages([[0, 1]]);
    await setPortion(key, { name: "Renamed" });
    await setPortion(key, { objective: { availabilityPercent: 99 }, effectiveFrom: at(1440) });
    await setPortion(other, { holdSeconds: 5 });
    await exclude({ services: [key], from: at(1440), to: at(1500) });
    await exclude({ services: [key], from: at(0), to: at(2) });
    await setPortion(key, { holdSeconds: 120 });

    expect(
      await read(
        id,
        "outdated notes { code } changes { nodes { action portionKey } } basis { version objectiveSource settings portions { key objectiveSource settings } }",
      ),
    ).toMatchObject({
      outdated: true,
      notes: [],
      changes: {
        nodes: [
          { action: "exclusion.created", portionKey: null },
          { action: "portion.changed", portionKey: key },
        ],
      },
      basis: {
        version: manifest.version,
        objectiveSource: expect.stringContaining("its portions"),
        settings: {
          structure: { portion: key },
          minOutageSeconds: 30,
          datedTerms: [{ effectiveFrom: at(600), minOutageSeconds: 90 }],
        },
        portions: [
          {
            key,
            objectiveSource: expect.stringMatching(/X\.137 \(08\/1997\), 5\.3, Table 3/),
            settings: { holdSeconds: 60, whenSilent: "AVAILABLE", tenSecondRule: "RETROACTIVE" },
          },
        ],
      },
    });
  });

  it("lists the imports and retractions that reach its window, and no others", async () => {
    const key = await withOutages([[0, 5]]);
    const { id } = (await gql(issue(`portion: "${key}"`))).issuedReport;
    const imports = {
      before: [-60, "down"],
      holding: [-10, "down"],
      forGood: [-9000, "up", { untilNext: true }],
      after: [1440, "down"],
      grown: [3000, "up"],
    };
    for (const [name, row] of Object.entries(imports)) await send(`samples?import=${key}${name}`, samples(key, row));
    await send(`samples?import=${key}grown`, samples(key, [30, "up"]));
    for (const name of Object.keys(imports)) await undo(await retract({ import: key + name }));
    await retract({ portion: key, from: at(100), to: at(200) });
    const { nodes } = (await read(id, "changes { nodes { before after } }")).changes;
    expect(nodes.map(({ before, after }) => (after ?? before).import.replace(key, ""))).toEqual([
      "holding",
      "forGood",
      "grown",
      "holding",
      "holding",
      "forGood",
      "forGood",
      "grown",
      "grown",
    ]);
  });

  const actionsSince = async (id) => {
    const { outdated, changes } = await read(id, "outdated changes { nodes { action } }");
    return [outdated, changes.nodes.map(({ action }) => action)];
  };

  it.each(["portion", "service"])("lists a further part of an import that began before it, on a %s", async (kind) => {
    const key = newKey();
    const part = (minute, state) => send(`samples?import=${key}`, samples(key, [minute, state]));
    await part(0, "up");
    await setService(key, { structure: { portion: key } });
    const { id } = (await gql(issue(`${kind}: "${key}"`))).issuedReport;
    await part(0, "up");
    await part(3000, "up");
    expect(await actionsSince(id)).toEqual([false, []]);
    await part(5, "down");
    await part(9, "down");
    expect(await actionsSince(id)).toEqual([true, ["evidence.imported"]]);
  });

  it("lists the retraction of an import that had moved a ticket out of its window", async () => {
    const key = await withOutages([[0, 5, { id: "T" }]]);
    await send(`outages?import=${key}`, { portion: key, id: "T", start: at(3000), end: at(3005) });
    const { id } = (await gql(issue(`portion: "${key}"`))).issuedReport;
    const retraction = await retract({ import: key });
    expect(await actionsSince(id)).toEqual([true, ["evidence.retracted"]]);
    await undo(retraction);
    expect(await actionsSince(id)).toEqual([false, ["evidence.retracted", "retraction.undone"]]);
  });

  it("lists an earlier import from which silence counts as available, unless it did so already", async () => {
    const key = newKey();
    const ticket = (start) => ({ portion: key, start: at(start), end: at(start + 5) });
    await send("outages", ticket(600));
    const { id } = (await gql(issue(`portion: "${key}"`))).issuedReport;
    await send(`outages?import=${key}first`, ticket(-9000));
    await send(`outages?import=${key}second`, ticket(-5000));
    await retract({ import: `${key}second` });
    expect(await actionsSince(id)).toEqual([true, ["evidence.imported"]]);
    await retract({ import: `${key}first` });
    expect(await actionsSince(id)).toEqual([false, ["evidence.imported", "evidence.retracted"]]);
  });

  it("is superseded once, by a report on the same subject, and both stay", async () => {
    const [key, other] = [await withOutages([[0, 5]]), await withOutages([[0, 5]])];
    const first = (await gql(issue(`portion: "${key}"`))).issuedReport.id;
    const superseding = (portion) => issue(`portion: "${portion}"`, `supersedes: "${first}"`);
    expect(await refusal(superseding(other))).toMatch(/BAD_USER_INPUT.*is about the portion/);
    const second = (await gql(superseding(key), {}, { d1: answerLost() })).issuedReport.id;
    expect(await refusal(superseding(key))).toMatch(/CONFLICT.*superseded already/);
    expect(await read(first, "supersededBy { id supersedes { id } supersededBy { id } }")).toEqual({
      supersededBy: { id: second, supersedes: { id: first }, supersededBy: null },
    });
    const { nodes } = await gql(`{ changes(portion: "${key}") { nodes { action after } } }`);
    expect(nodes.slice(1)).toMatchObject(
      [first, second].map((issuedReportId) => ({ action: "report.issued", after: { issuedReportId } })),
    );
  });

  it("says what it lacks if release 1.0.0 issued it", async () => {
    const { id } = (await gql(issue(`portion: "${await withOutages([[0, 5]])}"`))).issuedReport;
    await env.DB.prepare("update issued_reports set body = json_remove(body, '$.basis')").run();
    expect(await read(id, "basis { version } notes { code }")).toEqual({
      basis: null,
      notes: [{ code: "BASIS_NOT_RECORDED" }],
    });
  });
});
