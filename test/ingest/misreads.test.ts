import { describe, expect, it } from "vitest";
import { request } from "../support/client.ts";
import { advice, dryRun, preview, whyRefused } from "../support/uploads.ts";

const [TEN, ELEVEN, NOON] = ["10", "11", "12"].map((hour) => `2025-03-14T${hour}:00:00Z`);
const BERLIN = "portion=a&timeZone=Europe/Berlin";

const codes = async (...request) => (await dryRun(...request)).json.notes.map(({ code }) => code);
/** Each item as its portion, its times and its state. */
const read = async (...request) =>
  (await preview(...request)).map(({ portion, time, start, end, state }) =>
    [portion, ...[time, start, end].map((each) => each?.slice(0, 16)), state].filter(Boolean).join(" "),
  );

describe("0 and 1", () => {
  it.each([
    [`time,metric,value\n${TEN},link_down,0`, "portion=a", 422],
    [`_time,_value,_field\n${TEN},0,percent_packet_loss\n${TEN},9,ttl`, "portion=a&where=_field:!ttl", 422],
    [`host,key_,time,value\na,icmppingloss,${TEN},0`, "", 422],
    [`time,a loss\n${TEN},0`, "wide=true", 422],
    [`time,name,value\n${TEN},Unavailable by ICMP ping,0`, "portion=a", 200],
    [`time,metric,value\n${TEN},outage_check,0`, "portion=a", 200],
    [`time,StatusCode\n${TEN},0`, "portion=a&columns=state:StatusCode", 200],
    [`time,result,rtt_ms\n${TEN},0,12.1\n${ELEVEN},1,`, "portion=a", 200],
  ])("are doubted in %j", async (body, options, status) => {
    expect((await dryRun("samples", body, options)).status).toBe(status);
    expect(await advice("samples", body, options)).toEqual(["states=0:?,1:?"]);
    expect((await preview("samples", body, `${options}&states=0:up,1:down`))[0].state).toBe("AVAILABLE");
  });

  it.each([
    [`time,metric,value\n${TEN},probe_success,1`, "portion=a"],
    [`time,metric,value\n${TEN},error_free,1`, "portion=a"],
    [`time,Downtown,Failover\n${TEN},1,1`, "wide=true"],
    [`time,result,rtt_ms\n${TEN},1,12.1\n${ELEVEN},0,`, "portion=a"],
  ])("are not doubted in %j", async (body, options) => {
    expect(await advice("samples", body, options)).toEqual([]);
  });

  it("are not assumed for an alarm that is on or off", async () => {
    const body = `time,alarm\n${TEN},off\n${ELEVEN},on`;
    expect((await advice("samples", body, "portion=a"))[0]).toBe("columns=state:?");
    expect(await advice("samples", body, "portion=a&columns=state:alarm")).toEqual(["states=off:?,on:?"]);
  });
});

describe("a date such as 25-Mar-14", () => {
  const body = (...dates) => `time,state\n${dates.map((date) => `${date} 10:00Z,up`).join("\n")}`;
  const days = async (...request) => (await preview("samples", ...request)).map(({ time }) => time.slice(0, 10));

  it("is noted where the year may lead, and then follows the option", async () => {
    const file = body("25-Mar-14", "25-Mar-15");
    expect(await advice("samples", file, "portion=a")).toEqual(["dateOrder=ymd"]);
    expect(await days(file, "portion=a&dateOrder=ymd")).toEqual(["2025-03-14", "2025-03-15"]);
  });

  it("stays day first in a spreadsheet's file", async () => {
    const file = body("14-Mar-25", "26-Mar-25");
    expect(await advice("samples", file, "portion=a")).toEqual([]);
    expect(await days(file, "portion=a&dateOrder=ymd")).toEqual(["2025-03-14", "2025-03-26"]);
    expect(await codes("samples", file, "portion=a&dateOrder=ymd")).toContain("DAY_FIRST");
  });
});

describe("a zone that stands apart from the times", () => {
  const TABLE = "start,end\n2025-07-14 10:00,2025-07-14 18:00";

  it.each([
    [`Outages (all times UTC)\n${TABLE}`, "timeZone=UTC"],
    [`Time zone:,America/New_York\n${TABLE}`, "timeZone=America/New_York"],
    [`Period: 2025-07-01 00:00 - 2025-07-31 23:59 (UTC)\n${TABLE}`, "timeZone=UTC"],
    [TABLE.replace("start", "start (UTC)"), "timeZone=UTC"],
    [TABLE.replace("start,end", "start (ET),end (ET)"), "timeZone=America/New_York"],
    ["start,end,Offset\n2025-07-14 10:00,2025-07-14 18:00,-05:00", "columns=start:1,end:2,zone:Offset"],
  ])("is proposed for %j, with or without another", async (body, option) => {
    expect((await advice("outages", body, "portion=a&columns=start:1,end:2"))[0]).toBe(option);
    expect(await advice("outages", body, `${BERLIN}&columns=start:1,end:2`)).toEqual([option]);
  });

  it.each(["All times in CET", "Generated 2025-08-01 08:00:00 UTC"])("is no doubt in %j", async (title) => {
    expect(await advice("outages", `${title}\n${TABLE}`, BERLIN)).toEqual([]);
  });
});

it("notes a value in where that no row has", async () => {
  const body = `Type,start,end\nPlanned,${TEN},${ELEVEN}\nFault,${ELEVEN},${NOON}`;
  expect(await advice("outages", body, "portion=a&where=Type:!Planed")).toEqual(["where=Type:!?"]);
  expect(await advice("outages", body, "portion=a&where=Type:fault|Planed")).toEqual(["where=Type:fault|?"]);
  expect(await advice("outages", body, "portion=a&where=Type:!planned")).toEqual([]);
});

describe("tables under titles", () => {
  const BY_TITLE = "columns=portion:title above";

  it.each([
    `# a\ntime,state\n${TEN},up\n\n# b\ntime,state\n${TEN},down`,
    `# a\n${TEN} up\n# b\n${TEN} down`,
    `Report;\nCircuit: a;\ntime;state\n${TEN};up\n;\nCircuit: b;\ntime;state\n${TEN};down\n;\nMade by a monitor;`,
    `time,state\na,\n${TEN},up\nb,\n${TEN},down`,
  ])("are portions on request, and never merged in silence: %j", async (body) => {
    expect((await advice("samples", body))[0]).toBe(BY_TITLE);
    expect(await advice("samples", body, "portion=c&partial=true")).toContain(BY_TITLE);
    expect(await read("samples", body, BY_TITLE)).toEqual([
      "a 2025-03-14T10:00 AVAILABLE",
      "b 2025-03-14T10:00 UNAVAILABLE",
    ]);
  });

  it.each([`\n${ELEVEN},up`, ""])("do not hide an error in place of a sample", async (rest) => {
    expect(await whyRefused("samples", `time,state\n${TEN},up\nping: unknown host${rest}`, "portion=a")).toMatch(
      /Row 3/,
    );
  });

  it("may have a footer", async () => {
    expect(await codes("samples", `time,state\n${TEN},up\n\nMade by a monitor`, "portion=a")).toEqual(["TEXT_SKIPPED"]);
  });
});

describe("an outage from 23:30 to 00:15 in Berlin", () => {
  it.each([
    "Date,Start,End\n2025-03-14,2330,0015",
    "Datum;Beginn;Ende\n14.03.2025;233000;001500",
    "start,end\n14.03.2025 2330,2025-03-15_00-15-00",
    "Date,Time,Duration (s)\n2025-03-14,23:30:00,2700",
    "Date,Down Time,Up Time\n2025-03-14,23:30:00,00:15:00",
    "Down Time,Down Date,Up Time,Up Date\n23:30,2025-03-14,00:15,2025-03-15",
    "Start,Minutes\n2025-03-14 23:30,45",
    "Reconnected at,Downtime\n2025-03-15 00:15,00:45:00",
    "Restored,Downtime (s)\n15/03/2025 00:15,2700",
    "| start | end |\n|:--|:--|\n| 2025-03-14 23:30 | 2025-03-15 00:15 |",
  ])("comes of following the advice for %j", async (body) => {
    let options = BERLIN;
    for (let round = 0; round < 2; round++) {
      const [columns] = await advice("outages", body, options);
      if (columns) options = `${BERLIN}&${columns}`;
    }
    expect(await read("outages", body, options)).toEqual(["a 2025-03-14T22:30 2025-03-14T23:15"]);
  });
});

describe("samples at ten and eleven", () => {
  it.each(
    [
      { time: [TEN, ELEVEN], state: ["up", "down"] },
      { status: "ok", data: { timestamp: [TEN, ELEVEN], up: [true, false] } },
      { time: { 0: TEN, 1: ELEVEN }, state: { 0: "up", 1: "down" } },
      [{ host: "a", time: [TEN, ELEVEN], up: [1, 0] }],
      [
        ["time", "up"],
        [TEN, 1],
        [ELEVEN, 0],
      ],
      "Fri Mar 14 11:00:00 CET 2025: Internet is UP\nFri Mar 14 12:00:00 CET 2025: Internet is DOWN",
      "[2025-03-14 11:00:00] link up\n[2025-03-14 12:00:00] link down",
    ].map((body) => [body]),
  )("are read from %j", async (body) => {
    expect(await read("samples", body, BERLIN)).toEqual([
      "a 2025-03-14T10:00 AVAILABLE",
      "a 2025-03-14T11:00 UNAVAILABLE",
    ]);
  });

  it("are refused if their columns differ in length", async () => {
    expect((await dryRun("samples", { time: [TEN, ELEVEN], state: ["up"] }, "portion=a")).status).toBe(422);
  });
});

describe("JSON that is keyed", () => {
  it("by id gives all its records", async () => {
    const body = { outages: { 17: { host: "a", start: TEN, end: ELEVEN }, 18: { host: "b", start: TEN, end: NOON } } };
    expect((await advice("outages", body))[0]).toBe("list=outages.*");
    expect(await preview("outages", body, "list=outages.*")).toMatchObject([{ portion: "a" }, { portion: "b" }]);
  });

  it("by portion is not merged in silence", async () => {
    const body = { 1: [{ time: TEN, state: "up" }], 2: [{ time: ELEVEN, state: "down" }] };
    expect(await advice("samples", body, "list=*&portion=a")).toEqual(["columns=portion:key"]);
    expect(await preview("samples", body, "list=*&columns=portion:key")).toMatchObject([
      { portion: "1" },
      { portion: "2" },
    ]);
  });

  it("by kind is not joined, and a list that is left out is noted", async () => {
    const list = [{ start: TEN, end: ELEVEN }];
    expect(await advice("outages", { planned: list, unplanned: list })).toEqual(["list=planned", "list=unplanned"]);
    expect(await advice("outages", { ongoing: [{ since: NOON }], resolved: list }, "portion=a")).toEqual([
      "list=ongoing",
    ]);
  });
});

it("reads a heartbeat itself, and not the earlier one inside it", async () => {
  const body = { host: "a", status: "down", previous: { time: TEN, status: "up" } };
  expect(await preview("samples", body)).toMatchObject([{ state: "UNAVAILABLE" }]);
});

it("makes no portions of a wide table's row numbers and comments", async () => {
  expect(await read("samples", `No.,time,a,Comment\n1,${TEN},up,fine`, "wide=true")).toEqual([
    "a 2025-03-14T10:00 AVAILABLE",
  ]);
});

it.each([
  ["circuit", "a", '"a, b"', ["KEY_STANDS_FOR_OTHERS"]],
  ["circuit", "a", "ditto", ["KEY_STANDS_FOR_OTHERS"]],
  ["circuit", "a", '"Bonn, Germany"', []],
  ["Name,Affected circuit", "Fibre cut,a", "Power,a", ["COLUMNS_IGNORED", "OTHER_COLUMN_FITS"]],
])("doubts outages whose %s is %s and %s, or does not", async (heading, first, second, expected) => {
  const body = `${heading},start,end\n${first},${TEN},${ELEVEN}\n${second},${ELEVEN},${NOON}`;
  expect(await codes("outages", body)).toEqual(expected);
});

describe("a list of circuits", () => {
  it("settles its date order from its own dates", async () => {
    const body = "circuit,SLA,valid from\na,99.9,01/02/2025\nb,99.9,15/02/2025";
    expect(JSON.stringify(await preview("portions", body, "timeZone=UTC"))).toMatch(/2025-02-01T.*2025-02-15T/);
  });

  it("points to an objective that it did not read", async () => {
    expect(await advice("portions", "circuit,SLA,Uptime\na,Gold,99.9")).toEqual(["columns=availabilityPercent:Uptime"]);
  });
});

describe("a list of maintenance windows", () => {
  const send = async (body) => {
    await request("/webhooks/portions", { body: "portion\nlisted" });
    return (await dryRun("exclusions", body, "portion=listed")).json;
  };

  it("starts when the work is scheduled, and not when it was announced", async () => {
    const notice = { started_at: "2025-03-01T00:00:00Z", scheduled_for: TEN, scheduled_until: ELEVEN };
    expect(JSON.stringify((await send({ scheduled_maintenances: [notice] })).preview)).toMatch(
      /03-14T10:00.*03-14T11:00/,
    );
  });

  it.each([
    [`start,end,Approved\n${TEN},${ELEVEN},No`, "where=Approved:!No"],
    [`start,end,Recurrence\n${TEN},${ELEVEN},Weekly`, "repeat"],
    [`start,end\n${TEN},2025-12-31T00:00:00Z`, "EXCLUSIONS_LONG"],
  ])("does not take %j in silence", async (body, word) => {
    expect(JSON.stringify(await send(body))).toContain(word);
  });
});

it("notes pings to one target by two interfaces", async () => {
  const run = (device, second) =>
    `PING 192.0.2.1 (192.0.2.1) from 192.0.2.9 ${device}: 56(84) bytes of data.\n` +
    `[174191040${second}.009000] 64 bytes from 192.0.2.1: icmp_seq=1 ttl=57 time=9.00 ms\n`;
  expect(await codes("ping", run("eth0", 0) + run("eth1", 5))).toContain("PORTIONS_MERGED");
  expect(await codes("ping", run("eth0", 0) + run("eth0", 5))).not.toContain("PORTIONS_MERGED");
});
