import { afterEach, beforeEach, expect, vi } from "vitest";
import { gql, MINUTE, T0, tick } from "./client.ts";
import { emptyTables } from "./tables.ts";

export const ALL_EVENTS = [
  "OUTAGE_STARTED",
  "OUTAGE_ENDED",
  "EVIDENCE_STOPPED",
  "EVIDENCE_RESUMED",
  "BUDGET_SPENT",
  "REPORT_ISSUED",
];
export const NOTIFIER_CREATE = `mutation($input: NotifierInput!) {
  notifierCreate(input: $input) { notifier { id } signingSecret userErrors { code message } } }`;

const receivers = new Map();
/** What the Worker has logged as faults. A test that leaves any here fails. */
export const faults = [];

/** Each test of the file gets empty tables, a clock that stands at T0, and a `fetch` that never leaves the Worker. */
export function useReceivers() {
  beforeEach(async () => {
    await emptyTables();
    vi.useFakeTimers({ toFake: ["Date"], now: T0 });
    vi.spyOn(console, "error").mockImplementation((line) => faults.push(line));
    vi.spyOn(globalThis, "fetch").mockImplementation(async (url, { headers, body, redirect, signal }) => {
      const receiver = receivers.get(url);
      const request = { headers, body: body.toString(), redirect, at: Date.now() };
      receiver.requests.push(request);
      return new Response("the receiver's own words", { status: await receiver.answer(request, signal) });
    });
  });
  afterEach(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
    expect(faults.splice(0)).toEqual([]);
  });
}

/** A notifier, and what its receiver has been sent. `answer` gives the status. */
export async function newReceiver({ host = "hooks.example.com", ...input } = {}, options = {}) {
  const url = `https://${host}/secret-path-${receivers.size}`;
  const created = await gql(
    NOTIFIER_CREATE,
    { input: { url, events: ALL_EVENTS, ...input } },
    { d1: { maxQueries: 1000 }, ...options },
  );
  const receiver = {
    id: created.notifier.id,
    secret: created.signingSecret,
    requests: [],
    answer: () => 200,
    /** The messages since the last call. */
    take: () => receiver.requests.splice(0).map(({ body }) => JSON.parse(body)),
    read: (fields, readOptions) =>
      gql(`{ node(id: "${receiver.id}") { ... on Notifier { ${fields} } } }`, {}, readOptions),
  };
  receivers.set(url, receiver);
  return receiver;
}

export const setClock = (minutes) => vi.setSystemTime(T0 + minutes * MINUTE);

/** Sets the clock to so many minutes after T0, and runs a tick. */
export function tickAt(minutes, options) {
  setClock(minutes);
  return tick(Date.now(), options);
}
