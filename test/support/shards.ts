import { env } from "cloudflare:workers";

/** `SHARDS=3 npm test` runs the tests with evidence in shards. */
export const IS_SHARDED = env.SHARDS !== "";

const MAX_MESSAGE_BYTES = 32 * 2 ** 20;
/** Cloudflare's for one invocation, D1's queries included. */
const MAX_CALLS = 1000;
const MAX_VALUE_BYTES = 2_000_000;

/** As V8 serialises it: a string with any character above U+00FF takes two bytes a character. */
function sizeOf(value) {
  if (typeof value === "string") return 5 + value.length * (/[\u0100-\uffff]/.test(value) ? 2 : 1);
  if (typeof value !== "object" || value === null) return 9;
  const members = Array.isArray(value) ? value : value instanceof Map ? [...value] : Object.entries(value);
  return members.reduce((total, member) => total + sizeOf(member), 2);
}

/**
 * One invocation's shards, with the limits that production has. `usage` is that of its D1.
 * `intercept(name, call, text)` may stand in for each call, to inject faults; `text` is its SQL or its task.
 * With `standIn`, that shard answers for all.
 */
export function strictShards(usage, { intercept = (_, call) => call(), standIn } = {}) {
  usage.shardCalls = [];
  function check(isWithin, message) {
    if (isWithin) return;
    usage.violations.push(message);
    throw new Error(message);
  }
  const guarded =
    (name, method) =>
    async (...given) => {
      check(usage.shardCalls.push(name) + usage.queries <= MAX_CALLS, `more than ${MAX_CALLS} calls in one invocation`);
      check(sizeOf(given) <= MAX_MESSAGE_BYTES, "a message to a shard is too large");
      const queries = method === "execute" ? given[0] : [];
      check(
        queries.every(
          ({ params }) =>
            params.reduce((total, value) => total + Buffer.byteLength(String(value)), 0) <= MAX_VALUE_BYTES,
        ),
        "a value for a shard is too large",
      );
      const text = method === "run" ? given[0] : queries.map(({ sql }) => sql).join();
      const answer = await intercept(name, async () => env.SHARD.getByName(standIn ?? name)[method](...given), text);
      check(sizeOf(answer) <= MAX_MESSAGE_BYTES, "a shard's answer is too large");
      return answer;
    };
  return {
    getByName: (name) =>
      Object.fromEntries(["execute", "run", "bytes"].map((method) => [method, guarded(name, method)])),
  };
}

/** Every shard of every year that has any. */
export async function allShards(d1 = env.DB) {
  const years = await d1.prepare("select year, shards from shard_years").raw();
  return years.flatMap(([year, shards]) =>
    Array.from({ length: shards }, (_, index) => env.SHARD.getByName(`${year}/${index}`)),
  );
}

/** Runs a statement in D1 and in every shard, and gives all their rows. */
export async function inEveryHome(sql, ...params) {
  const rows = (
    await env.DB.prepare(sql)
      .bind(...params)
      .all()
  ).results;
  for (const shard of await allShards()) rows.push(...(await shard.execute([{ sql, params }]))[0]);
  return rows;
}

/** The rows of a table of blocks that match, wherever they are. */
export async function countRows(table, condition = "true", ...params) {
  return (await inEveryHome(`select count(*) as n from ${table} where ${condition}`, ...params)).reduce(
    (total, { n }) => total + n,
    0,
  );
}
