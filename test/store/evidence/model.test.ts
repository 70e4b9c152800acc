// Plays random operations against a model in memory, with faults, and with housekeeping racing each of them.
// For a longer run: MODEL_OPERATIONS=100000 MODEL_SEED=1 npm test -- evidence/model

import { env } from "cloudflare:workers";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { expect, it } from "vitest";
import {
  ask,
  exported,
  gql,
  HOUR,
  iso,
  mutation,
  newKey,
  RETRACT,
  reportQuery,
  request,
  send,
  setPortion,
  sweep,
  tick,
} from "../../support/client.ts";
import { EvidenceModel } from "../../support/evidence-model.ts";
import { range } from "../../support/model.ts";
import { failingAt, killedAt, lostAt } from "../../support/races.ts";
import { emptyTables } from "../../support/tables.ts";

const OPERATIONS_PER_ROUND = 150;
/** The evidence lies on the days around the end of a year, and around the end of the month after. */
const ORIGIN = Date.parse("2024-12-30T00:00:00Z");
const DAYS = [0, 1, 2, 32, 33];
const LAST_TICK = 35 * 24;
const MAX_QUERIES = 1000;

const timeOf = (at) => iso(ORIGIN + at * HOUR);
const tickOf = (time) => (Date.parse(time) - ORIGIN) / HOUR;

async function playRound(seed) {
  const random = xoroshiro128plus(seed);
  const below = (count) => uniformInt(random, 0, count - 1);
  const pick = (list) => list[below(list.length)];
  const anyTick = () => 24 * pick(DAYS) + pick([0, 1, 2, 3, 11, 22, 23]);
  const anyImport = () => pick([undefined, undefined, "a", "b"]);
  const keys = range(0, 9).map((i) => `${newKey()}${pick(["", '"', "\\", "é.[0]"])}${i}`);
  // Most operations go to two portions, so that they meet.
  const anyKey = () => keys[Math.min(below(2), below(9)) + (below(6) === 0 ? below(8) : 0)];
  const model = new EvidenceModel();
  const retractions = [];
  // One round in three starts in D1, and turns shards on, up or off as it goes.
  const isSwitching = seed % 3 === 0;
  const bindings = isSwitching ? { SHARDS: "" } : {};

  const anyFault = () => {
    const delays = range(0, 4).map(() => below(3));
    const { intercept = (_, execute) => execute() } = pick([
      {},
      {},
      failingAt(below(14)),
      killedAt(1 + below(6), below(2)),
      lostAt(1 + below(5)),
    ]);
    const [failing, failsAt, mode] = [below(6), below(3), pick(["before", "after", "lost"])];
    let calls = 0;
    /** One shard of each year fails: for good, before or after doing its work, or just once with its answer lost. */
    async function inShard(name, call) {
      await scheduler.wait(delays[calls % 4]);
      if (!name.endsWith(`/${failing}`) || calls++ < failsAt || (mode === "lost" && calls > failsAt + 1)) return call();
      if (mode !== "before") await call();
      throw Object.assign(new Error("reset"), { retryable: mode === "lost" });
    }
    // Waiting before each round trip lets other requests get between a read and its write.
    return {
      bindings,
      shards: { intercept: inShard },
      d1: {
        maxQueries: MAX_QUERIES,
        intercept: (n, ...rest) => scheduler.wait(delays[n % 4]).then(() => intercept(n, ...rest)),
      },
    };
  };
  const healthy = { bindings, d1: { maxQueries: MAX_QUERIES } };
  /** Whether it was answered. Anything but an answer or a 503 fails the test. */
  async function tryAsking(query, variables) {
    const { status, json } = await ask(query, variables, anyFault());
    expect(status, JSON.stringify(json)).toBeOneOf([200, 503]);
    return status === 200;
  }
  /** A client sends again what was not acknowledged. */
  async function deliver(webhook, items, rowOf, name) {
    const [route, body] = [`${webhook}${name ? `?import=${name}` : ""}`, items.map(rowOf)];
    const { status, text } = await request(`/webhooks/${route}`, { body, ...anyFault() });
    expect(status, text).toBeOneOf([200, 503]);
    if (status === 503) await send(route, body, healthy);
    model.add(items, name);
  }
  const sendSamples = (items, name) =>
    deliver(
      "samples",
      items,
      ({ key, tick: at, state, hold }) => ({
        portion: key,
        time: timeOf(at),
        state,
        ...(hold === Infinity ? { untilNext: true } : hold && { holdSeconds: 3600 * hold }),
      }),
      name,
    );
  const sampleOf = (key, at = anyTick()) => ({
    kind: "sample",
    key,
    tick: at,
    state: pick(["AVAILABLE", "AVAILABLE", "UNAVAILABLE", "UNKNOWN"]),
    hold: pick([0, 0, 0, 2, Infinity]),
  });
  async function create(key) {
    model.holds.set(key, pick([1, 3, 30]));
    await setPortion(key, { holdSeconds: 3600 * model.holds.get(key) });
  }
  /** A retraction that was not acknowledged is on record or not, and the list says which. */
  async function tryRetracting(input, apply) {
    await tryAsking(RETRACT, { input });
    const { nodes } = await gql("{ retractions(first: 1000) { nodes { id } } }");
    for (const { id } of nodes.filter((each) => !retractions.includes(each.id))) {
      retractions.push(id);
      apply(id);
    }
  }
  async function changeOutage(change) {
    const key = anyKey();
    const stored = (
      await gql(
        `{ portion(key: ${JSON.stringify(key)}) { outageReports { nodes { id senderId start } } } }`,
        {},
        healthy,
      )
    ).outageReports.nodes;
    if (stored.length > 0) await change(key, pick(stored));
  }
  async function checkReport(key = anyKey()) {
    const [from, to] = pick([[0, LAST_TICK], [anyTick(), anyTick() + 1].sort((a, b) => a - b)]);
    if (from === to) return;
    const query = reportQuery(
      key,
      ORIGIN + from * HOUR,
      ORIGIN + to * HOUR,
      "availableSeconds unavailableSeconds outageCount failures",
    );
    expect((await gql(query, {}, healthy)).report, `seed ${seed}`).toEqual(model.figures(key, from, to));
  }
  async function checkLists(key = anyKey()) {
    const [samples, seconds, outages] = await Promise.all(
      ["samples", "seconds", "outages"].map((kind) => exported(kind, { portion: key }, healthy)),
    );
    expect(
      {
        samples: samples.map(({ time, state }) => ({ tick: tickOf(time), state })),
        seconds: seconds.map(({ start, bitErrors }) => ({ tick: tickOf(start), errors: bitErrors[0] })),
        outages: outages.map(({ id, start, end }) => ({ id, tick: tickOf(start), hours: tickOf(end) - tickOf(start) })),
      },
      `seed ${seed}`,
    ).toEqual({ samples: model.samples(key), seconds: model.seconds(key), outages: model.outages(key) });
  }

  const operations = [
    [
      4,
      () =>
        sendSamples(
          range(0, 1 + below(12)).map(() => sampleOf(anyKey())),
          anyImport(),
        ),
    ],
    [3, (at = anyTick()) => sendSamples(keys.map((key) => sampleOf(key, at)))],
    [
      1,
      () =>
        deliver(
          "seconds",
          [{ kind: "second", key: anyKey(), tick: anyTick(), errors: below(100) }],
          ({ key, tick: at, errors }) => ({ portion: key, start: timeOf(at), bitErrors: [errors] }),
          anyImport(),
        ),
    ],
    [
      3,
      () =>
        deliver(
          "outages",
          [
            {
              kind: "outage",
              key: anyKey(),
              id: pick(["T-1", "T-2"]),
              tick: 24 * pick([1, 32]) + 23,
              hours: 1 + below(2),
            },
          ],
          ({ key, id, tick: at, hours }) => ({ portion: key, id, start: timeOf(at), end: timeOf(at + hours) }),
          anyImport(),
        ),
    ],
    [
      1,
      () =>
        changeOutage(async (key, { id, senderId, start }) => {
          const correcting = mutation(
            `outageReportCorrect(id: "${id}", input: { end: "${timeOf(tickOf(start) + 5)}" })`,
          );
          if (!(await tryAsking(correcting))) await gql(correcting, {}, healthy);
          model.add([{ kind: "outage", key, id: senderId, tick: tickOf(start), hours: 5, isCorrection: true }]);
        }),
    ],
    [
      0.5,
      () =>
        changeOutage(async (key, { id, senderId }) => {
          await gql(mutation(`outageReportDelete(id: "${id}")`), {}, healthy);
          model.deleteOutage(key, senderId);
        }),
    ],
    [
      2,
      async (key = anyKey(), from = anyTick(), to = from + pick([1, 2, 24, 50, 800])) => {
        // A poller goes on meanwhile, at a time that is not retracted.
        await Promise.all([
          tryRetracting({ portion: key, from: timeOf(from), to: timeOf(to) }, (id) =>
            model.retractTime(key, from, to, id),
          ),
          below(2) && from > 0 && sendSamples(keys.map((each) => sampleOf(each, from - 1))),
        ]);
      },
    ],
    [1.5, (name = pick(["a", "b"])) => tryRetracting({ import: name }, (id) => model.retractImport(name, id))],
    [
      2.5,
      async (id = retractions.at(-1 - below(4))) => {
        if (!id) return;
        const undoing = mutation(`retractionUndo(id: "${id}")`);
        if (!(await tryAsking(undoing))) await gql(undoing, {}, healthy);
        model.undo(id);
      },
    ],
    [
      0.5,
      async (key = anyKey()) => {
        const deleting = mutation(`portionDelete(key: ${JSON.stringify(key)})`);
        if (!(await tryAsking(deleting))) await ask(deleting, {}, healthy);
        model.deletePortion(key);
        await create(key);
      },
    ],
    [0.5, () => create(anyKey())],
    [0.5, () => isSwitching && Object.assign(bindings, { SHARDS: pick(["", "2", "3"]) })],
    [5, () => checkReport()],
    [1.5, () => checkLists()],
  ].flatMap(([weight, play]) => Array(2 * weight).fill(play));
  const housekeeping = [
    () => tick(Date.now() + 2 * HOUR, anyFault()),
    () => sweep(ORIGIN + pick([3, 34]) * 24 * HOUR, anyFault()),
    () => tryAsking(reportQuery(anyKey(), ORIGIN, ORIGIN + LAST_TICK * HOUR)),
    ...Array(4).fill(() => {}),
  ];

  await emptyTables();
  for (const key of keys) await create(key);
  for (let step = 0; step < OPERATIONS_PER_ROUND; step++) await Promise.all([pick(operations)(), pick(housekeeping)()]);
  for (const key of keys) await Promise.all([checkReport(key), checkLists(key)]);
}

const rounds = range(0, Math.ceil(env.MODEL_OPERATIONS / OPERATIONS_PER_ROUND));

it.each(rounds.map((round) => 1_000_000 * env.MODEL_SEED + round))("agrees with the model from seed %d", playRound);
