import { expect, it, onTestFinished, vi } from "vitest";
import {
  ask,
  at,
  createKey,
  exclude,
  gql,
  KEY_CREATE,
  mutation,
  newKey,
  PORTION_SET,
  portion,
  request,
  retract,
  samples,
  send,
  setPortion,
  setService,
  undo,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";
import { answerLost, justBefore } from "../../support/races.ts";

const PAGE = "nodes { by { name } action portionKey serviceKey before after } pageInfo { endCursor hasNextPage }";
const logOf = async (key, kind = "portion") =>
  (await gql(`{ changes(${kind}: "${key}") { ${PAGE} } }`)).nodes.map(({ action, before, after }) => [
    action,
    before,
    after,
  ]);

it("has what each change to a portion changed, by the API's names, and outlives the portion", async () => {
  const key = newKey();
  const objective = (availabilityPercent) => ({ objective: { availabilityPercent } });
  await send("samples", samples(key, [0, "up"]));
  for (const input of [
    objective(99),
    objective(99),
    { holdSeconds: 60, monitoredFrom: at(0) },
    { ...objective(99.5), effectiveFrom: at(60) },
  ]) {
    await setPortion(key, input);
  }
  for (const call of ["Archive", "Archive", "Delete"]) await gql(mutation(`portion${call}(key: "${key}")`));
  const datedTerms = [{ effectiveFrom: at(60), ...objective(99.5) }];
  expect(await logOf(key)).toEqual([
    ["portion.changed", { objective: null }, objective(99)],
    ["portion.changed", { holdSeconds: 900, monitoredFrom: null }, { holdSeconds: 60, monitoredFrom: at(0) }],
    ["portion.changed", { datedTerms: [] }, { datedTerms }],
    ["portion.archived", { archived: false }, { archived: true }],
    ["portion.deleted", expect.objectContaining({ ...objective(99), holdSeconds: 60, datedTerms }), null],
  ]);
});

it("has a service's structure, and each exclusion under each of its targets", async () => {
  const [a, b] = [newKey(), newKey()];
  await send("portions", [{ portion: a }, { portion: b }]);
  await setService(a, { structure: { portion: a } });
  await setService(a, { structure: { portion: b } });
  const id = await exclude({ portions: [a], services: [a], from: at(0) });
  await gql(mutation(`exclusionUpdate(id: "${id}", input: { to: "${at(5)}", portions: ["${b}"] })`));
  for (const _ of [1, 2]) await gql(mutation(`exclusionDelete(id: "${id}")`));
  const [open, closed] = [null, at(5)].map((to) =>
    expect.objectContaining({ exclusionId: id, from: at(0), to, reason: "PLANNED_MAINTENANCE" }),
  );
  expect((await logOf(a, "service")).slice(1)).toEqual([
    ["service.changed", { structure: { portion: a } }, { structure: { portion: b } }],
    ["exclusion.created", null, open],
    ["exclusion.changed", open, closed],
    ["exclusion.deleted", closed, null],
  ]);
  expect((await logOf(a)).map(([action]) => action)).toEqual([
    "portion.created",
    "exclusion.created",
    "exclusion.deleted",
  ]);
  await send("exclusions", { portion: b, id: "CHG-1", start: at(0), end: at(9) });
  await send("exclusions", { portion: b, id: "CHG-1", start: at(0), end: at(8) });
  expect((await logOf(b)).at(-1)).toMatchObject(["exclusion.changed", { to: at(9) }, { to: at(8) }]);
});

it("has the old value of a ticket that a sender shortens, and nothing for new tickets and repeats", async () => {
  const key = newKey();
  const { token } = await createKey("INGEST");
  const ticket = (end) => ({ portion: key, id: "T-1", start: at(0), end });
  const shown = (end) => ({ senderId: "T-1", start: at(0), end, lostFraction: 1, cause: "FAULT", comment: null });
  const second = "2025-03-03T00:00:01.007Z";
  for (const body of [
    [ticket(null), ticket(at(600))],
    ticket(at(600)),
    ticket(null),
    [ticket(at(1)), ticket(at(600))],
    ticket(second),
  ]) {
    await send("outages", body, { token });
  }
  const { id } = (await portion(key, "outageReports { nodes { id } }")).outageReports.nodes[0];
  await gql(mutation(`outageReportCorrect(id: "${id}", input: { end: null })`));
  await gql(mutation(`outageReportDelete(id: "${id}")`));
  expect(await logOf(key)).toEqual([
    ["outageReport.changed", shown(at(600)), shown(second)],
    ["outageReport.changed", shown(second), shown(null)],
    ["outageReport.deleted", shown(null), null],
  ]);
  const { nodes } = await gql(`{ changes(portion: "${key}") { ${PAGE} } }`);
  expect(nodes.map(({ by }) => by.name)).toEqual(["INGEST key", "admin token", "admin token"]);
});

it("has a ticket that the same key stored in the same millisecond, while the request was on its way", async () => {
  vi.setSystemTime(Date.now());
  onTestFinished(() => vi.useRealTimers());
  const key = newKey();
  const ticket = (minutes) => ({ portion: key, id: "T", start: at(0), end: at(minutes) });
  await send("outages", ticket(1), {
    d1: justBefore("insert into outage_reports", () => send("outages", ticket(600))),
  });
  expect(await logOf(key)).toMatchObject([["outageReport.changed", { end: at(600) }, { end: at(1) }]]);
});

it.each([
  ["closed", [0, 30], [0, 60]],
  ["open", [10, null], [5, null]],
])("keeps a correction when a file comes again that has the ticket twice, %s", async (_, ...rows) => {
  const key = newKey();
  const file = rows.map(([start, end]) => ({ portion: key, id: "T", start: at(start), end: end && at(end) }));
  const stored = async () => (await portion(key, "outageReports { nodes { id start } }")).outageReports.nodes[0];
  await send("outages", file);
  await gql(mutation(`outageReportCorrect(id: "${(await stored()).id}", input: { start: "${at(20)}" })`));
  await send("outages", file);
  expect((await stored()).start).toBe(at(20));
  expect(await logOf(key)).toMatchObject([["outageReport.changed", { start: file[1].start, end: file[1].end }, {}]]);
});

it("has each import, retraction and undoing once", async () => {
  const key = newKey();
  for (const minute of [0, 0, 5]) await send(`samples?import=${key}`, samples(key, [minute, "up"]));
  const id = await retract({ import: key, comment: "wrong zone" }, { d1: answerLost() });
  await undo(id, { d1: answerLost() });
  await undo(id);
  const retraction = { retractionId: id, import: key, comment: "wrong zone" };
  expect(await logOf(key)).toEqual([
    ["evidence.imported", null, { importId: expect.any(String), import: key }],
    ["evidence.retracted", null, retraction],
    ["retraction.undone", retraction, null],
  ]);
});

it("logs a change once when its answer is lost, and not at all when it fails", async () => {
  const key = newKey();
  await gql(PORTION_SET, { key, input: { name: "a" } }, { d1: answerLost() });
  await request("/graphql", { body: { query: PORTION_SET, variables: { key, input: { holdSeconds: -1 } } } });
  expect(await logOf(key)).toHaveLength(1);
});

it("is polled by one cursor, shows keys to ADMIN alone, and holds no secret", async () => {
  const poll = (after, options) =>
    gql(`query($after: String) { changes(first: 1000, after: $after) { ${PAGE} } }`, { after }, options);
  const reader = { token: (await createKey("READ")).token };
  const { endCursor } = (await poll(null)).pageInfo;
  expect(await poll(endCursor)).toEqual({ nodes: [], pageInfo: { endCursor, hasNextPage: false } });
  const signingSecret = `whsec_${"c2VjcmV0".repeat(4)}`;
  const { token, apiKey } = await gql(KEY_CREATE, { input: { name: "probe", role: "INGEST", signingSecret } });
  await gql(mutation(`apiKeyRevoke(id: "${apiKey.id}")`));
  const { nodes } = await poll(endCursor);
  expect(nodes).toMatchObject([
    { action: "apiKey.created", after: { apiKeyId: apiKey.id, role: "INGEST" } },
    { action: "apiKey.revoked" },
  ]);
  expect(JSON.stringify(nodes)).not.toMatch(new RegExp(`${token.slice(-20)}|c2VjcmV0|hash`, "i"));
  expect((await poll(endCursor, reader)).nodes).toEqual([]);
});

it("does not read others' rows again at each poll of a key with a prefix, and misses none of its own", async () => {
  const [prefix, other] = [newKey(), newKey()];
  const { token } = await createKey("READ", prefix);
  const poll = async (after, first) => {
    const query = `query($after: String) { changes(first: ${first}, after: $after) { ${PAGE} } }`;
    const { json, usage } = await ask(query, { after }, { token });
    const { nodes, pageInfo } = json.data.changes;
    return { keys: nodes.map(({ portionKey }) => portionKey), cursor: pageInfo.endCursor, read: usage.rowsRead };
  };
  await send("portions", [{ portion: `${prefix}a` }, { portion: `${prefix}b` }]);
  await send(
    "portions",
    range(0, 3000).map((index) => ({ portion: other + index })),
  );
  const first = await poll(null, 1);
  const second = await poll(first.cursor, 10);
  await setPortion(`${prefix}c`, {});
  const third = await poll(second.cursor, 10);
  expect([first.keys, second.keys, third.keys]).toEqual([[`${prefix}a`], [`${prefix}b`], [`${prefix}c`]]);
  expect(third.read).toBeLessThan(1100);
});
