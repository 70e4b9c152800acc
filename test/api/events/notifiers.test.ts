import { env } from "cloudflare:workers";
import { Webhook } from "standardwebhooks";
import { expect, it, vi } from "vitest";
import { LIMITS } from "../../../src/core/limits.ts";
import { at, createKey, gql, mutation, refusal, send, setPortion, setService, T0 } from "../../support/client.ts";
import { ALL_EVENTS, faults, NOTIFIER_CREATE, newReceiver, tickAt, useReceivers } from "../../support/receivers.ts";
import { inEveryHome } from "../../support/shards.ts";

useReceivers();

const PRIVATE_ALLOWED = { bindings: { ALLOW_PRIVATE_NOTIFIERS: "true" } };
const DELIVERIES = "deliveries { nodes { status attempts lastOutcome } }";
const sendOutage = (portion = "a") => send("outages", { portion, start: at(-2), end: at(-1) });
const typesOf = (receiver) => receiver.take().map(({ type }) => type);
const sendTest = async ({ id }, options) =>
  (await gql(mutation(`notifierTest(id: "${id}")`, "outcome"), {}, options)).outcome;

it("signs so that the reference library accepts it, also under another admin token", async () => {
  const receiver = await newReceiver();
  await sendOutage();
  await tickAt(1, { bindings: { ADMIN_TOKEN: "another" } });
  const verified = receiver.requests.map(
    ({ body, headers }) => new Webhook(receiver.secret).verify(body, headers).type,
  );
  expect(verified).toEqual(["outage.started", "outage.ended"]);
  expect(new Set(receiver.requests.map(({ headers }) => headers["webhook-id"])).size).toBe(2);
});

it("retries on the schedule with the same id, holds later events back, and then gives up", async () => {
  const receiver = await newReceiver();
  receiver.answer = () => 500;
  await sendOutage();
  let minutes = 1;
  await tickAt(minutes);
  for (const [index, wait] of [5 / 60, 5, 30, 120, 300, 600, 840, 1200, 1440].entries()) {
    await tickAt(minutes + wait - 1 / 60);
    expect(receiver.requests).toHaveLength(index + 1);
    minutes += wait + 1 / 60;
    await tickAt(minutes);
    expect(receiver.requests).toHaveLength(index + 2);
  }
  expect(new Set(receiver.requests.map(({ headers }) => headers["webhook-id"])).size).toBe(1);
  receiver.answer = () => 200;
  await tickAt(minutes + 1);
  expect(typesOf(receiver)).toEqual([...Array(10).fill("outage.started"), "outage.ended"]);
  expect((await receiver.read(DELIVERIES)).deliveries.nodes).toEqual([
    { status: "DELIVERED", attempts: 1, lastOutcome: "ACCEPTED" },
    { status: "FAILED", attempts: 10, lastOutcome: "REFUSED" },
  ]);
});

it("is turned off by 410, and logs its life without a secret", async () => {
  const receiver = await newReceiver();
  receiver.answer = () => 410;
  await sendOutage();
  await tickAt(1);
  await sendOutage("b");
  await tickAt(2);
  expect(receiver.requests).toHaveLength(1);
  expect(await receiver.read(`disabledAt droppedCount waitingCount ${DELIVERIES}`)).toMatchObject({
    disabledAt: at(1),
    droppedCount: 1,
    waitingCount: 0,
    deliveries: { nodes: [{ status: "DROPPED" }, { status: "FAILED", lastOutcome: "GONE" }] },
  });
  await gql(mutation(`notifierDelete(id: "${receiver.id}")`));
  expect(await refusal(mutation(`notifierDelete(id: "${receiver.id}")`))).toMatch(/^NOT_FOUND/);
  expect(await env.DB.prepare("select count(*) from deliveries").raw()).toEqual([[0]]);
  const { nodes } = await gql("{ changes { nodes { action before after } } }");
  expect(nodes.map(({ action }) => action).filter((action) => action.startsWith("notifier"))).toEqual([
    "notifier.created",
    "notifier.disabled",
    "notifier.deleted",
  ]);
  expect(nodes[0].after).toEqual({
    notifierId: receiver.id,
    origin: "https://hooks.example.com",
    format: "STANDARD",
    events: ALL_EVENTS,
    keyPrefix: "",
  });
  expect(JSON.stringify(nodes)).not.toMatch(/secret-path|whsec_/);
});

it("serves others while one receiver hangs, and never sends to that one side by side", async () => {
  const [dead, alive] = [await newReceiver(), await newReceiver()];
  const hang = Promise.withResolvers();
  dead.answer = () => hang.promise;
  await sendOutage();
  const slowTick = tickAt(1);
  while (alive.requests.length < 2 || (await alive.read("waitingCount")).waitingCount > 0) await scheduler.wait(10);
  await sendOutage("b");
  await tickAt(1.25);
  expect([alive.requests.length, dead.requests.length]).toEqual([4, 1]);
  hang.resolve(503);
  await slowTick;
});

it("serves another host while one with many notifiers hangs", async () => {
  const hang = Promise.withResolvers();
  for (let count = 0; count < 8; count++) (await newReceiver()).answer = () => hang.promise;
  const alive = await newReceiver({ host: "other.example.com" });
  await sendOutage();
  const slowTick = tickAt(1);
  while (alive.requests.length < 2) await scheduler.wait(10);
  expect(vi.mocked(fetch).mock.calls.filter(([url]) => url.includes("//hooks."))).toHaveLength(3);
  hang.resolve(503);
  await slowTick;
});

it("sends again, with the same ids, what a tick that was cut off had sent", async () => {
  const receiver = await newReceiver();
  await sendOutage();
  const isSettling = ([first]) => first.sql.includes("update deliveries");
  await tickAt(1, {
    d1: {
      intercept: (_, execute, statements) => (isSettling(statements) ? Promise.reject(new Error("off")) : execute()),
    },
  });
  expect(faults.splice(0)).toHaveLength(1);
  await tickAt(2);
  const ids = receiver.requests.map(({ headers }) => headers["webhook-id"]);
  expect(ids).toEqual([ids[0], ids[1], ids[0], ids[1]]);
});

it("tests at once, shows only the outcome, and retries sooner after a good test", async () => {
  const receiver = await newReceiver();
  receiver.answer = () => 302;
  await sendOutage();
  await tickAt(1);
  await tickAt(2);
  expect(await sendTest(receiver)).toBe("REDIRECTED");
  expect(receiver.requests.map(({ redirect }) => redirect)).toEqual(["manual", "manual", "manual"]);
  receiver.answer = () => Promise.reject(new Error("no route"));
  expect(await sendTest(receiver)).toBe("UNREACHABLE");
  expect(await receiver.read("nextAttemptAt")).toEqual({ nextAttemptAt: at(7) });
  receiver.take();
  receiver.answer = () => 200;
  expect(await sendTest(receiver)).toBe("ACCEPTED");
  await tickAt(3);
  expect(typesOf(receiver)).toEqual(["notifier.test", "outage.started", "outage.ended"]);
});

it("keeps users' text as text in Slack", async () => {
  const receiver = await newReceiver({ format: "SLACK" });
  await setPortion("<!channel>", { name: "R&D\n<https://example.com|*here*>" });
  await sendOutage("<!channel>");
  await tickAt(1);
  const subject = "Portion &lt;!channel&gt; (R&amp;D &lt;https://example.com|*here*&gt;)";
  const text = `${subject} is unavailable since ${at(-2)}.\n${subject}: the outage from ${at(-2)} ended at ${at(-1)}. Its state was then unknown.`;
  expect(receiver.take()).toEqual([{ text, mrkdwn: false }]);
});

it("sends Slack one message a second", async () => {
  const receiver = await newReceiver({ format: "SLACK", events: ["OUTAGE_STARTED"] });
  await send(
    "outages",
    Array.from({ length: 25 }, (_, i) => ({ portion: `p${i}`, start: at(0) })),
  );
  const timers = vi.spyOn(globalThis, "setTimeout");
  await tickAt(1);
  expect(receiver.take().map(({ text }) => text.split("\n").length)).toEqual([20, 5]);
  expect(timers.mock.calls.filter(([, ms]) => ms === 1000)).toHaveLength(1);
});

it("refuses bad settings without quoting the URL", async () => {
  const create = (input, options) =>
    refusal(NOTIFIER_CREATE, { input: { url: "https://example.com", events: ALL_EVENTS, ...input } }, options);
  for (const url of ["https://127.0.0.1/zebra", "http://localhost/zebra"]) {
    expect(await create({ url })).toMatch(/^BAD_USER_INPUT: input.url: (?!.*zebra).*--allow-private-notifiers/);
  }
  for (const url of ["zebra", "ftp://localhost/zebra", "https://a:zebra@localhost"]) {
    expect(await create({ url }, PRIVATE_ALLOWED)).toMatch(/^BAD_USER_INPUT: input.url: (?!.*zebra)/);
  }
  expect(await create({ events: [] })).toMatch(/input.events/);
  expect(await create({}, await createKey("READ"))).toMatch(/^FORBIDDEN/);
  expect(await gql("{ notifiers { nodes { id } } }")).toEqual({ nodes: [] });
  for (let made = 0; made < LIMITS.notifiers; made++) await newReceiver({ events: ["REPORT_ISSUED"] });
  expect(await create({})).toMatch(/^CONFLICT: There are 100/);
});

it("sends nothing to a private address once the server no longer allows it", async () => {
  const receiver = await newReceiver({ url: "http://127.0.0.1/hook" }, PRIVATE_ALLOWED);
  expect(await sendTest(receiver)).toBe("UNREACHABLE");
  expect(fetch).not.toHaveBeenCalled();
});

it("tells and shows a confined key only what it reaches", async () => {
  const confined = { token: (await createKey("ADMIN", "ours/")).token };
  const events = ["OUTAGE_STARTED"];
  const [own, wider] = [await newReceiver({ events }, confined), await newReceiver({ events, keyPrefix: "ours/" })];
  await newReceiver({ events: ["REPORT_ISSUED"] });
  await sendOutage("ours/link");
  await sendOutage("theirs/link");
  await setService("ours/mixed", { structure: { portion: "theirs/link" } });
  await tickAt(1);
  const keysOf = (messages) => messages.map(({ data }) => data.portion ?? data.service);
  expect([keysOf(own.take()), keysOf(wider.take())]).toEqual([["ours/link"], ["ours/mixed", "ours/link"]]);
  const { deliveries } = await wider.read("deliveries { nodes { message } }", confined);
  expect(keysOf(deliveries.nodes.map(({ message }) => message))).toEqual(["ours/link"]);
  expect((await gql("{ notifiers { nodes { keyPrefix } } }", {}, confined)).nodes).toEqual([
    { keyPrefix: "ours/" },
    { keyPrefix: "ours/" },
  ]);
});

it("drops the oldest of a full outbox, says so, and keeps a bounded history", async () => {
  const receiver = await newReceiver();
  await env.DB.batch([
    env.DB.prepare(`with recursive n(seq) as (select 1 union all select seq + 1 from n where seq < 52000)
      insert into deliveries (notifier, seq, webhook_id, scope, message, created_at) select id, seq, 'msg', '', '{}', ${T0} from n, notifiers`),
    env.DB.prepare(`update notifiers set done_seq = 2000, last_seq = 52000, due_at = ${2 * T0}`),
  ]);
  await sendOutage();
  await tickAt(1);
  expect(await receiver.read("waitingCount droppedCount")).toEqual({ waitingCount: 50_000, droppedCount: 2 });
  expect(await env.DB.prepare("select count(*) from deliveries").raw()).toEqual([[51_000]]);
  expect((await tickAt(2)).rowsRead).toBeLessThan(200);
});

it("stays within a tick's queries and subrequests when 10,000 portions fail at once", async () => {
  const receivers = [await newReceiver(), await newReceiver()];
  await send(
    "samples",
    Array.from({ length: 10_000 }, (_, i) => ({ portion: `p${i}`, time: at(0), state: "down" })),
  );
  expect((await tickAt(1)).queries).toBeLessThan(150);
  for (const receiver of receivers) {
    expect([receiver.requests.length, await receiver.read("waitingCount")]).toEqual([250, { waitingCount: 9750 }]);
  }
  const { rowsWritten, rowsRead } = await tickAt(2);
  expect(rowsWritten).toBeLessThan(1500);
  expect(rowsRead).toBeLessThan(500_000);
  expect(new Set(receivers[0].take().map(({ data }) => data.portion)).size).toBe(500);
});

it("goes round more portions than one tick can, and misses none", async () => {
  const receiver = await newReceiver({ events: ["OUTAGE_STARTED"] });
  await env.DB.prepare(`with recursive n(i) as (select 1 union all select i + 1 from n where i < 60000)
    insert into portions (key, created_at) select 'p' || i, 0 from n`).run();
  const failed = Array.from({ length: 100 }, (_, i) => `p${600 * i + 599}`);
  await send(
    "outages",
    failed.map((portion) => ({ portion, start: at(0) })),
  );
  await tickAt(1);
  expect(receiver.requests.length).toBeLessThan(100);
  await tickAt(2);
  expect(
    receiver
      .take()
      .map(({ data }) => data.portion)
      .sort(),
  ).toEqual(failed.sort());
});

it("costs a tick one query while there is no notifier", async () => {
  await sendOutage();
  const asked = [];
  await tickAt(1, {
    d1: { intercept: (_, execute, statements) => asked.push(...statements.map(({ sql }) => sql)) && execute() },
  });
  expect(asked.filter((sql) => /notifiers|watch_states|deliveries/.test(sql))).toHaveLength(1);
});

it("tells of the others when one portion's evidence cannot be read", async () => {
  const receiver = await newReceiver({ events: ["OUTAGE_STARTED"] });
  await send("samples", { portion: "broken", time: at(0), state: "down" });
  await inEveryHome("update blocks set digest = '[99]'");
  for (const key of ["a", "b", "c"]) await sendOutage(key);
  await tickAt(1);
  expect(
    receiver
      .take()
      .map(({ data }) => data.portion)
      .sort(),
  ).toEqual(["a", "b", "c"]);
  expect(faults.splice(0).join()).toContain("UNREADABLE_DATA");
});

it("sends an outbox whose first deliveries are missing, as in a backup that was made while they went", async () => {
  const receiver = await newReceiver();
  await env.DB.prepare("update notifiers set last_seq = 5000").run();
  await sendOutage();
  await tickAt(1);
  expect(typesOf(receiver)).toEqual(["outage.started", "outage.ended"]);
  expect(await receiver.read("waitingCount")).toEqual({ waitingCount: 0 });
});
