import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { iso, MINUTE, T0 } from "../support/client.ts";
import { advice, dryRun, preview } from "../support/uploads.ts";

const [TEN, ELEVEN] = ["2025-03-14T10:00:00Z", "2025-03-14T11:00:00Z"];

describe("a refusal or a note", () => {
  it.each([
    [
      "samples",
      `Checked,Result page,Up\n${TEN},https://a.example,1\n${TEN},https://b.example,0`,
      "",
      ["columns=portion:Result page"],
    ],
    ["samples", `time,ip,up\n${TEN},192.0.2.1,1\n${TEN},192.0.2.2,0`, "portion=a", ["columns=portion:ip"]],
    ["samples", `time,up,rtt\n${TEN},1,3\n${ELEVEN},0,`, "", ["portion=?"]],
    ["samples", `time,north,south\n${TEN},1,0`, "", ["wide=true", "columns=state:?"]],
    ["samples", `time,retried\n${TEN},1`, "portion=a", ["columns=state:?", "wide=true"]],
    ["samples", `time,is_down\n${TEN},1\n${ELEVEN},0`, "portion=a&columns=state:is_down", ["states=0:?,1:?"]],
    ["samples", `time,state\n${TEN},1\n${ELEVEN},2`, "portion=a", ["states=1:?,2:?"]],
    ["samples", `time,state\n${TEN},200\n${ELEVEN},503`, "portion=a", ["states=200..399:up,0..599:down"]],
    ["samples", `time,state\n${TEN},LOSS\n${ELEVEN},slow`, "portion=a&states=slow:up", ["states=slow:up,LOSS:?"]],
    ["samples", `Status,From,To\nup,${TEN},${ELEVEN}`, "portion=a", ["columns=time:From,end:To"]],
    ["samples", `Status,From,To\nup,${TEN},${ELEVEN}`, "portion=a&columns=time:From", ["columns=time:From,end:To"]],
    ["samples", `time,_field,_value\n${TEN},result,0\n${TEN},loss,1`, "portion=a", ["where=_field:?"]],
    [
      "samples",
      "Leitung;Zeit;Status\na;14.03.2025 10:00;gestört",
      "",
      ["timeZone=?", "columns=portion:Leitung", "portion=?", "states=gestört:?"],
    ],
    ["outages", `Status,From,To\nup,${TEN},${TEN}\nDown,${TEN},${ELEVEN}`, "portion=a", ["where=Status:Down"]],
    ["outages", `Status,From,To\nup,${TEN},${ELEVEN}`, "portion=a", ["where=Status:down"]],
    [
      "outages",
      `Severity,Start,End\nHigh,${TEN},${TEN}\nWarning,${ELEVEN},${ELEVEN}`,
      "portion=a",
      ["where=Severity:?"],
    ],
    ["outages", `Host,Time,Recovery time\na,${TEN},${ELEVEN}`, "", ["columns=start:Time,end:Recovery time"]],
    ["outages", `Host,Start,Planned end\na,${TEN},${ELEVEN}`, "", ["columns=end:?"]],
    ["outages", `${TEN},${ELEVEN}`, "portion=a", ["columns=start:1,end:2"]],
    ["outages", `start,Duration\n${TEN},01:00:00`, "portion=a&columns=end:Duration", ["columns=duration:Duration"]],
    ["outages", `Opened,Closed,Impact start\n${ELEVEN},${ELEVEN},${TEN}`, "portion=a", ["columns=start:Impact start"]],
    [
      "outages",
      `Opened,Closed,Start Date,End Date\n${ELEVEN},${ELEVEN},${TEN},${TEN}`,
      "portion=a",
      ["columns=start:Start Date,end:End Date", "columns=start:Opened,end:Closed"],
    ],
    [
      "outages",
      "Date,Start,Date,End\n2025-03-14,10:00,2025-03-16,11:00",
      "portion=a&timeZone=UTC",
      ["columns=endDate:3", "columns=endDate:"],
    ],
  ])("of %s from %j names the options", async (webhook, body, options, expected) => {
    expect(await advice(webhook, body, options)).toEqual(expected);
  });

  it("does not offer one portion for a file whose second address comes late", async () => {
    const rows = Array.from({ length: 500 }, (_, row) => `${iso(T0 + row * MINUTE)},192.0.2.${row < 499 ? 1 : 2},up`);
    expect(await advice("samples", `time,peer,state\n${rows.join("\n")}`)).toEqual(["columns=portion:peer"]);
  });

  it("is not needed for tickets that say up once they have ended", async () => {
    const body = `Status,Start,End\nok,${TEN},${TEN}\ndown,${ELEVEN},`;
    expect(await preview("outages", body, "portion=a")).toHaveLength(2);
  });

  it("warns when all that partial leaves out have one state", async () => {
    const { json } = await dryRun("samples", `time,state\n${TEN},ok\n${ELEVEN},LOSS`, "portion=a&partial=true");
    expect(json.notes).toMatchObject([{ code: "LEFT_OUT_ALIKE", suggestions: [{ value: "LOSS:?" }] }]);
  });
});

describe("a file in any layout", () => {
  const truth = fc.uniqueArray(
    fc.record({
      portion: fc.constantFrom("a.example", "b.example"),
      time: fc.integer({ min: 0, max: 9000 }).map((count) => T0 + count * 10 * MINUTE),
      up: fc.boolean(),
    }),
    { selector: ({ time }) => time, minLength: 1, maxLength: 10 },
  );
  const layout = fc.record({
    names: fc.record({
      portion: fc.constantFrom("portion", "Host", "URL", "Gegenstelle"),
      time: fc.constantFrom("time", "Checked", "Zeitpunkt"),
      state: fc.constantFrom("state", "Alive", "Befund"),
    }),
    order: fc.shuffledSubarray(["portion", "time", "state", "rtt"], { minLength: 4 }),
    time: fc.constantFrom(
      iso,
      (time) => time / 1000,
      (time) => new Date(time).toUTCString(),
    ),
    words: fc.constantFrom(["up", "down"], ["OK", "Failed"], ["TRUE", "FALSE"], ["gut", "schlecht"]),
    form: fc.constantFrom("table", "titled table", "no header", "array", "wrapped"),
  });

  function write(samples, { names, order, time, words, form }) {
    const rows = samples.map((each) => ({
      portion: each.portion,
      time: time(each.time),
      state: words[+!each.up],
      rtt: 12.5,
    }));
    const cells = rows.map((row) => order.map((field) => row[field]));
    const header = order.map((field) => names[field] ?? field);
    const records = cells.map((row) => Object.fromEntries(row.map((cell, index) => [header[index], cell])));
    const table = (lines) => lines.map((line) => line.join(";")).join("\n");
    return {
      table: table([header, ...cells]),
      "titled table": table([["Export"], [], header, ...cells, ["Total", rows.length]]),
      "no header": table(cells),
      array: records,
      wrapped: { status: "ok", data: { count: rows.length, rows: records } },
    }[form];
  }

  it("is read rightly by following the first advice, with the truth for each ?", async () => {
    await fc.assert(
      fc.asyncProperty(truth, layout, async (samples, chosen) => {
        const { names, order, words, form } = chosen;
        const known = {
          ...Object.fromEntries(order.map((field, index) => [field, form === "no header" ? index + 1 : names[field]])),
          [words[0]]: "up",
          [words[1]]: "down",
        };
        const options = new URLSearchParams();
        let answer = {};
        for (let round = 0; round < 4 && answer.status !== 200; round++) {
          answer = await dryRun("samples", write(samples, chosen), options);
          const [{ option, value } = {}] = answer.json.suggestions ?? [];
          if (option)
            options.set(
              option,
              value.replace(/([^,]+):\?/g, (_, name) => `${name}:${known[name]}`),
            );
        }
        expect(answer.json.preview, answer.json.detail).toEqual(
          samples.map(({ portion, time, up }) => ({
            portion,
            time: iso(time),
            state: up ? "AVAILABLE" : "UNAVAILABLE",
          })),
        );
      }),
      { numRuns: 400 },
    );
  });
});

it("takes a column of instants for a time, though its name speaks of downtime", async () => {
  const body = "portion,downtime_start,downtime_end\na,2025-03-14T10:00:00Z,2025-03-14T11:00:00Z";
  expect(await advice("outages", body)).toEqual(["columns=start:downtime_start,end:downtime_end"]);
});

const outagesWith = (heading, ...values) =>
  [
    `start,end,${heading}`,
    ...values.map((value, row) => `${iso(T0 + row * MINUTE)},${iso(T0 + (row + 1) * MINUTE)},${value}`),
  ].join("\n");

it.each([
  ["State", "OK", "CRITICAL", 422],
  ["status", "operational", "major_outage", 422],
  ["Link state", "Connected", "Disconnected", 422],
  ["Status", "Verfügbar", "Nicht verfügbar", 422],
  ["Value", "OK", "PROBLEM", 200],
  ["Event", "Uptime", "Downtime", 200],
])("does not take intervals whose %s is %s and %s for outages in silence", async (heading, up, down, status) => {
  const body = outagesWith(heading, up, down);
  expect((await dryRun("outages", body, "portion=a")).status).toBe(status);
  expect(await advice("outages", body, "portion=a")).toEqual([`where=${heading}:${down}`]);
});

it.each([
  ["Status", "Closed", "Cancelled"],
  ["Resolution", "Fixed", "False alarm"],
  ["Status", "Down", "Maintenance"],
  ["Event", "Down", "Paused"],
  ["Planned", "No", "Yes"],
])("asks whether outages whose %s is %s and %s all count", async (heading, ...values) => {
  expect(await advice("outages", outagesWith(heading, ...values), "portion=a")).toEqual([`where=${heading}:?`]);
});

describe("a column that is not the state", () => {
  it.each([
    ["Previous state,New state", "up,degraded"],
    ["ifAdminStatus,ifOperStatus", "up,2"],
  ])("is neither read nor proposed among %s", async (headings, values) => {
    const { status, json } = await dryRun("samples", `time,${headings}\n${TEN},${values}`, "portion=a");
    expect(status).toBe(422);
    expect(json.suggestions[0].value).toBe("state:?");
  });

  it("leaves the other to be read", async () => {
    const body = `time,Admin Status,Oper Status\n${TEN},up,down`;
    expect(await preview("samples", body, "portion=a")).toMatchObject([{ state: "UNAVAILABLE" }]);
  });
});

it("asks what 0 means in an exit status", async () => {
  const body = `time,exit status\n${TEN},0\n${ELEVEN},1`;
  expect(await advice("samples", body, "portion=a&columns=state:exit status")).toEqual(["states=0:?,1:?"]);
});

it("warns of codes that the words beside them contradict, and not of those that agree", async () => {
  const body = (up, down) => `time,state,output\n${TEN},${up},PING OK\n${ELEVEN},${down},PING CRITICAL`;
  expect(await advice("samples", body(0, 1), "portion=a")).toEqual(["states=0:?,1:?", "columns=state:output"]);
  expect(await advice("samples", body(1, 0), "portion=a")).toEqual([]);
});

it.each([
  ["samples", `time,host,ifName,state\n${TEN},r1,ge0,up\n${ELEVEN},r1,ge1,down`, "ifName"],
  ["samples", `time,host,port,state\n${TEN},r1,80,up\n${ELEVEN},r1,443,down`, "port"],
  ["outages", `device,interface,start,end\nr1,ge0,${TEN},${TEN}\nr1,ge1,${TEN},${ELEVEN}`, "interface"],
])("warns of %s that merge the lines of one device: %j", async (webhook, body, column) => {
  expect(await advice(webhook, body)).toContain(`where=${column}:?`);
});

it("asks for no end beside a column of intervals", async () => {
  const body = "Window,Cause\n14.03.2025 23:00 - 01:00,fault";
  expect(await advice("outages", body, "portion=a&timeZone=UTC")).toEqual(["columns=start:Window"]);
});
