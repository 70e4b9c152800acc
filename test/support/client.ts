import { createExecutionContext, waitOnExecutionContext } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { expect } from "vitest";
import worker from "../../src/worker.ts";
import { allShards, strictShards } from "./shards.ts";
import { strictD1 } from "./strict-d1.ts";

export const ADMIN = env.ADMIN_TOKEN;

/** Calls the Worker on real local D1, and waits for its housekeeping. */
export async function request(path, { body, method, token = ADMIN, headers = {}, d1, shards, bindings } = {}) {
  const raw = typeof body === "string" || body instanceof Uint8Array || body instanceof ReadableStream;
  const DB = strictD1(env.DB, d1);
  const context = createExecutionContext();
  const response = await worker.fetch(
    new Request(path.startsWith("http") ? path : `http://localhost${path}`, {
      method: method ?? (body === undefined ? "GET" : "POST"),
      body: raw || body === undefined ? body : JSON.stringify(body),
      headers: { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }), ...headers },
    }),
    { ...env, DB, SHARD: strictShards(DB.usage, shards), ...bindings },
    context,
  );
  const text = new TextDecoder().decode(await response.arrayBuffer());
  await waitOnExecutionContext(context);
  expect(DB.usage.violations).toEqual([]);
  const json = /[/+]json/.test(response.headers.get("Content-Type")) ? JSON.parse(text) : undefined;
  return { status: response.status, headers: response.headers, text, json, usage: DB.usage };
}

export function ask(query, variables = {}, options = {}) {
  return request("/graphql", { ...options, body: { query, variables } });
}

/** The value of the query's first root field. Any error fails the test. */
export async function gql(query, variables, options) {
  const { json } = await ask(query, variables, options);
  expect(json.errors).toBeUndefined();
  const [value] = Object.values(json.data);
  expect(value?.userErrors ?? []).toEqual([]);
  return value;
}

export function calculate(query, variables) {
  return gql(query, variables, { token: null });
}

/** The first error or user error, as "CODE: message". */
export async function refusal(query, variables, options) {
  const { json } = await ask(query, variables, options);
  expect(json.errors?.[0].path ?? []).not.toContain("userErrors");
  const error = json.errors?.[0] ?? Object.values(json.data)[0]?.userErrors?.[0];
  return error && `${error.extensions?.code ?? error.code}: ${error.message}`;
}

export async function send(webhook, body, options) {
  const { status, json } = await request(`/webhooks/${webhook}`, { ...options, body });
  expect(status, JSON.stringify(json)).toBe(200);
  return json;
}

export const PORTION_SET = `mutation($key: String!, $input: PortionInput!) {
  portionSet(key: $key, input: $input) { portion { id } userErrors { code message } } }`;

export async function setPortion(key, input) {
  return (await gql(PORTION_SET, { key, input })).portion;
}

export const KEY_CREATE = `mutation($input: ApiKeyInput!) {
  apiKeyCreate(input: $input) { token apiKey { id } userErrors { code message } } }`;

export function createKey(role, portionPrefix) {
  return gql(KEY_CREATE, { input: { name: `${role} key`, role, portionPrefix } });
}

export const FIGURES = `availableSeconds unavailableSeconds unknownSeconds excludedSeconds unscheduledSeconds
  availabilityPercent coveragePercent worstCasePercent bestCasePercent outageCount failures mtbsoHours mttsrHours`;

export function reportQuery(key, from, to, fields = FIGURES, root = "portion") {
  return `{ ${root}(key: ${JSON.stringify(key)}) { report(from: "${iso(from)}", to: "${iso(to)}") { ${fields} } } }`;
}

export async function report(...parts) {
  return (await gql(reportQuery(...parts)))?.report ?? null;
}

export const iso = (time) => new Date(time).toISOString();
export { codes } from "./notes.ts";

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
/** A Monday. */
export const T0 = Date.parse("2025-03-03T00:00:00Z");

let keys = 0;
export const newKey = () => `portion-${++keys}-`;

/** Rows for the samples webhook, from [minutes after T0, state, other fields]. */
export function samples(portion, ...rows) {
  return rows.map(([minutes, state, more]) => ({ portion, time: iso(T0 + minutes * MINUTE), state, ...more }));
}

const startsCompaction = ({ sql }) => sql.includes("having count(*)");
/** Fails the query with which a compaction begins. */
export const NO_HOUSEKEEPING = {
  d1: { intercept: (_, execute, [first]) => (startsCompaction(first) ? Promise.reject(new Error("off")) : execute()) },
  shards: { intercept: (_, call, text) => (text === "compact" ? Promise.reject(new Error("off")) : call()) },
};

export const at = (minutes) => iso(T0 + minutes * MINUTE);

export const SERVICE_SET = `mutation($key: String!, $input: ServiceInput!) {
  serviceSet(key: $key, input: $input) { service { id } userErrors { code message } } }`;

export async function setService(key, input) {
  return (await gql(SERVICE_SET, { key, input })).service;
}

export const EXCLUSION_CREATE = `mutation($input: ExclusionInput!) {
  exclusionCreate(input: $input) { exclusion { id } userErrors { code message } } }`;

export async function exclude(input, options) {
  return (await gql(EXCLUSION_CREATE, { input: { reason: "PLANNED_MAINTENANCE", ...input } }, options)).exclusion.id;
}

/** Runs a mutation that is written out, and gives `fields` of its payload. */
export const mutation = (call, fields = "") => `mutation { ${call} { ${fields} userErrors { code message } } }`;

export async function portion(key, fields, options) {
  return gql(`{ portion(key: ${JSON.stringify(key)}) { ${fields} } }`, {}, options);
}

export const between = (from, to) => `from: "${iso(from)}", to: "${iso(to)}"`;

/** A portion that is up from T0 for good, but for the outages, given as [from, to] in minutes after T0. */
export async function withOutages(outages, settings = {}, key = newKey()) {
  await setPortion(key, { whenSilent: "AVAILABLE", monitoredFrom: at(0), ...settings });
  await send(
    "outages",
    outages.map(([from, to, more]) => ({ portion: key, start: at(from), end: to === null ? null : at(to), ...more })),
  );
  return key;
}

/** Runs the minute's housekeeping as of `time`, and gives what it cost. */
export async function tick(time = Date.now(), { d1, shards, bindings } = {}) {
  const DB = strictD1(env.DB, { maxQueries: 1000, ...d1 });
  await worker.scheduled({ scheduledTime: time }, { ...env, DB, SHARD: strictShards(DB.usage, shards), ...bindings });
  // Each shard does this on its own alarm.
  for (const shard of await allShards()) await shard.run("fold", 40, { now: time, work: Infinity });
  expect(DB.usage.violations).toEqual([]);
  return DB.usage;
}

/** A tick in which the daily sweep runs, on the day that has `time` in it. */
export async function sweep(time, options) {
  await env.DB.prepare("delete from chores where name = 'sweep'").run();
  return tick(time - (time % DAY) + 2 * HOUR, options);
}

export const RETRACT = `mutation($input: EvidenceRetractInput!) {
  evidenceRetract(input: $input) { retraction { id } userErrors { code message } } }`;

export async function retract(input, options) {
  return (await gql(RETRACT, { input }, options)).retraction.id;
}

export const undo = (id, options) => gql(mutation(`retractionUndo(id: "${id}")`), {}, options);

/** The rows of an export of evidence. */
export async function exported(kind, query, options) {
  const { status, text } = await request(`/export/evidence/${kind}?${new URLSearchParams(query)}`, options);
  expect(status, text).toBe(200);
  return text.split("\n").filter(Boolean).map(JSON.parse);
}
