import fc from "fast-check";
import { expect, it } from "vitest";
import {
  at,
  between,
  DAY,
  exclude,
  gql,
  MINUTE,
  mutation,
  retract,
  samples,
  send,
  setPortion,
  setService,
  T0,
  tick,
} from "../../support/client.ts";
import { newReceiver, setClock, tickAt, useReceivers } from "../../support/receivers.ts";

useReceivers();

const OUTAGES = { events: ["OUTAGE_STARTED", "OUTAGE_ENDED"] };
const minutesOf = (time) => time && (Date.parse(time) - T0) / MINUTE;

/** What a tick at that minute tells, as "type key start end" in minutes after T0. */
async function told(receiver, minutes) {
  await tickAt(minutes);
  return receiver.take().map(({ type, data }) =>
    [type, data.portion ?? data.service, data.thresholdPercent ?? minutesOf(data.start), minutesOf(data.end)]
      .filter((part) => part !== undefined)
      .map(String)
      .join(" "),
  );
}

function sendAt(minutes, webhook, body) {
  setClock(minutes);
  return send(webhook, body);
}

it("tells of an outage's start and end once, and of both if it lay between two ticks", async () => {
  const receiver = await newReceiver();
  await setPortion("a", { name: "Uplink" });
  await sendAt(2, "samples", samples("a", [0, "up"], [1, "down"]));
  expect(await told(receiver, 2)).toEqual(["outage.started a 1"]);
  expect(await told(receiver, 3)).toEqual([]);
  await sendAt(4, "samples", samples("a", [2.5, "up"], [3.25, "down"], [3.5, "up"]));
  await tickAt(4);
  const data = { portion: "a", name: "Uplink" };
  expect(receiver.take()).toEqual([
    {
      type: "outage.ended",
      timestamp: at(2.5),
      data: { ...data, start: at(1), end: at(2.5), stateAfter: "AVAILABLE" },
    },
    { type: "outage.started", timestamp: at(3.25), data: { ...data, start: at(3.25) } },
    {
      type: "outage.ended",
      timestamp: at(3.5),
      data: { ...data, start: at(3.25), end: at(3.5), stateAfter: "AVAILABLE" },
    },
  ]);
  expect(await told(receiver, 5)).toEqual([]);
});

it("tells each outage of a random log once, whenever the ticks fall", async () => {
  const logs = fc.sample(fc.array(fc.boolean(), { minLength: 60, maxLength: 60 }), 12);
  const receiver = await newReceiver(OUTAGES);
  const heard = [];
  // A sample every ten minutes, so that the first outages pass the horizon.
  for (const [from, to] of [
    [0, 1],
    [1, 2],
    [2, 9],
    [9, 10],
    [10, 25],
    [25, 26],
    [26, 27],
    [27, 43],
    [43, 59],
    [59, 60],
  ]) {
    const rows = logs.flatMap((log, p) =>
      samples(`p${p}`, ...log.slice(from, to).map((isUp, i) => [10 * (from + i), isUp ? "up" : "down"])),
    );
    await sendAt(10 * to - 9, "samples", rows);
    heard.push(...(await told(receiver, 10 * to - 9)));
  }
  for (const [p, log] of logs.entries()) {
    const expected = [];
    let start = null;
    for (const [i, isUp] of log.entries()) {
      if (!isUp && start === null) expected.push(`outage.started p${p} ${10 * i}`);
      if (isUp && start !== null) expected.push(`outage.ended p${p} ${start} ${10 * i}`);
      start = isUp ? null : (start ?? 10 * i);
    }
    expect(heard.filter((line) => line.includes(` p${p} `))).toEqual(expected);
  }
});

it("tells of late evidence, with its true start, unless the outage ended over three hours before", async () => {
  const receiver = await newReceiver();
  await sendAt(0, "outages", [
    { portion: "old", start: at(-200), end: at(-181) },
    { portion: "late", start: at(-100 * 1440), end: at(-179) },
    { portion: "open", start: at(-3000) },
  ]);
  expect((await told(receiver, 1)).sort()).toEqual([
    "outage.ended late -144000 -179",
    "outage.started late -144000",
    "outage.started open -3000",
  ]);
  expect(await told(receiver, 600)).toEqual([]);
  expect(await told(receiver, 601)).toEqual([]);
  await send("outages", { portion: "open", start: at(-3000), end: at(30) });
  expect(await told(receiver, 602)).toEqual(["outage.ended open -3000 30"]);
});

it("makes up for hours without a tick", async () => {
  const receiver = await newReceiver(OUTAGES);
  await tickAt(1);
  await sendAt(2, "outages", { portion: "a", start: at(1), end: at(2) });
  expect(await told(receiver, 600)).toEqual(["outage.started a 1", "outage.ended a 1 2"]);
});

it("does not tell a new notifier of what was stored before it", async () => {
  await send("outages", [
    { portion: "a", start: at(-20), end: at(-10) },
    { portion: "b", start: at(-5) },
  ]);
  const first = await newReceiver();
  await send("outages", { portion: "c", start: at(-3) });
  const second = await newReceiver();
  expect(await told(first, 1)).toEqual(["outage.started c -3"]);
  expect(second.take()).toEqual([]);
});

it("tells nothing of excluded time", async () => {
  const receiver = await newReceiver();
  for (const key of ["inside", "beyond", "into", "silent"])
    await setPortion(key, { holdSeconds: key === "silent" ? 720 : 3600 });
  await exclude({ portions: ["inside", "beyond", "into", "silent"], from: at(10), to: at(20) });
  await sendAt(15, "samples", [
    ...samples("inside", [0, "up"], [11, "down"], [19, "up"]),
    ...samples("beyond", [0, "up"], [12, "down"]),
    ...samples("into", [0, "up"], [8, "down"], [18, "up"]),
    ...samples("silent", [0, "up"]),
  ]);
  expect(await told(receiver, 15)).toEqual(["outage.started into 8"]);
  expect((await told(receiver, 21)).sort()).toEqual([
    "evidence.stopped silent 12",
    "outage.ended into 8 10",
    "outage.started beyond 20",
  ]);
});

it("waits until an outage has lasted its minimum", async () => {
  const receiver = await newReceiver();
  await setPortion("a", { minOutageSeconds: 120 });
  await sendAt(2, "samples", samples("a", [0, "up"], [1, "down"]));
  expect(await told(receiver, 2)).toEqual([]);
  await send("samples", samples("a", [2.5, "up"], [4, "down"]));
  expect(await told(receiver, 5)).toEqual([]);
  expect(await told(receiver, 6)).toEqual(["outage.started a 4"]);
});

it("ends an outage that was taken back, with no end", async () => {
  const receiver = await newReceiver();
  await send("outages", { portion: "a", start: at(0) });
  expect(await told(receiver, 1)).toEqual(["outage.started a 0"]);
  await retract({ portion: "a", from: at(0), to: at(1) });
  expect(await told(receiver, 2)).toEqual(["outage.ended a 0 null"]);
});

it("tells nothing of a named import, but of the live evidence after it", async () => {
  const receiver = await newReceiver();
  await setPortion("a", { objective: { availabilityPercent: 99.999 } });
  await setService("s", { structure: { portion: "a" } });
  await send("samples?import=log", samples("a", [-30, "up"], [-20, "down"], [-10, "up"], [-1, "down"]));
  await send("outages?import=tickets", { portion: "b", start: at(-5000) });
  expect([await told(receiver, 1), await told(receiver, 30)]).toEqual([[], []]);
  await send("samples", samples("a", [29, "down"]));
  expect((await told(receiver, 31)).filter((line) => line.startsWith("outage"))).toEqual([
    "outage.started s 29",
    "outage.started a 29",
  ]);
});

it("tells when evidence stops and resumes, and that an outage then ended in unknown time", async () => {
  const receiver = await newReceiver();
  await send("samples", samples("a", [0, "down"]));
  await send("outages", { portion: "alerts-only", start: at(0), end: at(1) });
  expect(await told(receiver, 14)).toHaveLength(3);
  await tickAt(16);
  expect(receiver.take().map(({ type, data }) => [type, data.portion, data.stateAfter ?? data.start])).toEqual([
    ["outage.ended", "a", "UNKNOWN"],
    ["evidence.stopped", "a", at(15)],
  ]);
  expect([await told(receiver, 17), await told(receiver, 999)]).toEqual([[], []]);
  await send("samples", samples("a", [999, "up"]));
  expect(await told(receiver, 1000)).toEqual(["evidence.resumed a 15 999"]);
});

it("waits one hold for more counts of seconds", async () => {
  const receiver = await newReceiver();
  const minuteOf = (start, count) => ({ portion: "a", start: at(start), bitErrors: Array(60).fill(count) });
  await sendAt(2, "seconds", [minuteOf(0, 0), minuteOf(1, 999)]);
  expect(await told(receiver, 2.5)).toEqual(["outage.started a 1"]);
  await sendAt(3, "seconds", minuteOf(2, 999));
  expect(await told(receiver, 3.5)).toEqual([]);
  await sendAt(4, "seconds", minuteOf(3, 0));
  expect(await told(receiver, 18)).toEqual(["outage.ended a 1 3"]);
  expect(await told(receiver, 20)).toEqual(["evidence.stopped a 4"]);
});

it("tells of a service only when its structure is down", async () => {
  const receiver = await newReceiver({ ...OUTAGES, keyPrefix: "vpn" });
  await send("samples", [...samples("a", [0, "up"], [1, "down"]), ...samples("b", [0, "up"], [3, "down"], [4, "up"])]);
  await setService("vpn", { structure: { parallel: [{ portion: "a" }, { portion: "b" }] } });
  expect(await told(receiver, 2)).toEqual([]);
  await tickAt(5);
  expect(receiver.take().map(({ data }) => [data.service, data.start, data.end])).toEqual([
    ["vpn", at(3), undefined],
    ["vpn", at(3), at(4)],
  ]);
});

it("tells each threshold of the error budget once a month", async () => {
  // March has 44,640 minutes, of which 99.9% leaves 44.64. April leaves 43.2.
  const receiver = await newReceiver({ events: ["BUDGET_SPENT"] });
  await setPortion("a", { objective: { availabilityPercent: 99.9 } });
  await send("outages", { portion: "a", start: at(0) });
  expect(await told(receiver, 22.25)).toEqual([]);
  await tickAt(22.5);
  expect(receiver.take()).toMatchObject([
    {
      type: "budget.spent",
      data: {
        portion: "a",
        thresholdPercent: 50,
        spentSeconds: 1350,
        allowedSeconds: 2678.4,
        from: "2025-03-01T00:00:00.000Z",
      },
    },
  ]);
  expect(await told(receiver, 33)).toEqual([]);
  expect(await told(receiver, 45)).toEqual(["budget.spent a 75", "budget.spent a 100"]);
  expect(await told(receiver, 46)).toEqual([]);
  expect(await told(receiver, 29 * 1440 + 22)).toEqual(["budget.spent a 50"]);
});

it("tells of reports that are issued by hand and by themselves", async () => {
  const receiver = await newReceiver({ events: ["REPORT_ISSUED"] });
  await setPortion("a", { monthlyIssue: { afterDays: 0 } });
  const { issuedReport } = await gql(
    mutation(`reportIssue(input: { portion: "a", ${between(T0 - DAY, T0)} })`, "issuedReport { id }"),
  );
  await tickAt(29 * 1440);
  await tickAt(29 * 1440 + 1);
  expect(receiver.take()).toMatchObject([
    { type: "report.issued", data: { portion: "a", issuedReportId: issuedReport.id, from: at(-1440), to: at(0) } },
    { type: "report.issued", data: { portion: "a", from: "2025-03-01T00:00:00.000Z", to: "2025-04-01T00:00:00.000Z" } },
  ]);
});

it("gives no event twice when ticks overlap or come out of order", async () => {
  const receiver = await newReceiver();
  await sendAt(2, "samples", samples("a", [0, "up"], [1.5, "down"]));
  await Promise.all([tickAt(2), tickAt(2), tickAt(2)]);
  await tick(T0 + MINUTE);
  expect(await told(receiver, 3)).toEqual(["outage.started a 1.5"]);
});

it("takes a storm of outages a hundred at a time, and loses none", async () => {
  const receiver = await newReceiver({ events: ["OUTAGE_STARTED"] });
  const starts = Array.from({ length: 250 }, (_, i) => i / 4 - 100);
  await send(
    "outages",
    starts.map((start) => ({ portion: "a", start: at(start), end: at(start + 0.125) })),
  );
  const heard = [];
  for (const minute of [1, 2, 3, 4]) heard.push(...(await told(receiver, minute)));
  expect(heard).toEqual(starts.map((start) => `outage.started a ${start}`));
});

it("forgets a deleted portion, and passes over an archived one", async () => {
  const receiver = await newReceiver();
  await send("outages", { portion: "a", start: at(0) });
  expect(await told(receiver, 1)).toHaveLength(1);
  await gql(mutation('portionDelete(key: "a")'));
  await setPortion("a", {});
  await send("outages", { portion: "b", start: at(0) });
  await gql(mutation('portionArchive(key: "b")'));
  expect(await told(receiver, 2)).toEqual([]);
});

it("tells nothing when an imported sample's own hold runs out", async () => {
  const receiver = await newReceiver();
  await send("samples?import=states", samples("a", [-1000, "up", { holdSeconds: 1010 * 60 }]));
  expect(await told(receiver, 11)).toEqual([]);
  await send("samples", samples("a", [11, "up"]));
  expect(await told(receiver, 30)).toEqual(["evidence.stopped a 26"]);
});

it("reads no more in a tick for old imports", async () => {
  await newReceiver();
  const importDay = (day) => send(`samples?import=day-${day}`, samples("a", [-1440 * day, "up"]));
  await importDay(40);
  await tickAt(1);
  const { rowsRead } = await tickAt(2);
  for (let day = 41; day < 61; day++) await importDay(day);
  expect((await tickAt(3)).rowsRead).toBeLessThan(rowsRead + 10);
});
