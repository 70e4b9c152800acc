import { describe, expect, it } from "vitest";
import { codes } from "../support/client.ts";
import { advice, dryRun, preview, whyRefused } from "../support/uploads.ts";

const TIME = "2025-03-14T10:00:00.000Z";
const DOWN = { time: TIME, state: "down" };
const SAMPLE = { portion: "a", time: TIME, state: "UNAVAILABLE" };

describe("JSON", () => {
  it.each([
    [{ status: "ok", data: [DOWN] }, "portion=a"],
    [{ status: "ok", data: DOWN }, "portion=a"],
    [{ host: "a", result: { tags: [], items: [DOWN] } }, ""],
    [{ monitors: [{ label: "a", logs: [DOWN] }] }, "list=monitors.logs&columns=portion:monitors.label"],
    [{ was: [{ ...DOWN, state: "up" }], now: [DOWN] }, "portion=a&list=now"],
    [{ portion: "a", ...DOWN, history: [{ ...DOWN, state: "up" }] }, ""],
    [{ host: "a", timestamp: TIME, status: "down", results: [] }, ""],
    [{ host: "a", timestamp: TIME, status: "down", results: [{ rtt: 3 }] }, ""],
    [[{ monitor: { name: "a" }, ...DOWN }], ""],
    [[{ portion: "a", check: { at: TIME, ok: false } }], "columns=time:check.at,state:check.ok"],
    [[{ portion: "a", time: { $date: { $numberLong: "1741946400000" } }, state: "down" }], ""],
    [{ values: [[1741946400, 0]] }, "portion=a&columns=time:1,state:2"],
    [`${JSON.stringify({ page: 1, data: [DOWN] })}\n{"page": 2, "data": []}`, "portion=a"],
  ])("gives one sample from %j", async (body, options) => {
    expect(await preview("samples", body, options)).toEqual([SAMPLE]);
  });

  it("stores nothing of a wrapper whose list is empty", async () => {
    expect(await preview("samples", { status: "ok", data: [] }, "portion=a")).toEqual([]);
    expect(await preview("outages", { portion: "a", from: TIME, to: TIME, outages: [] })).toEqual([]);
  });

  it("names the lists where several fit, or where the option misses", async () => {
    expect(await advice("samples", { a: [DOWN], b: { c: [DOWN] } })).toEqual(["list=a", "list=b.c"]);
    expect(await advice("samples", { a: [DOWN] }, "list=b")).toEqual(["list=a"]);
  });

  it("keeps the digits of a large id", async () => {
    const body = `[{"id": 1900000000000000001, "start": "${TIME}"}]`;
    expect((await preview("outages", body, "portion=a"))[0].id).toBe("1900000000000000001");
  });

  it("does not take a misspelt column for an empty one", async () => {
    expect(await whyRefused("samples", [{ time: TIME, rtt: 3 }], "portion=a&columns=state:rt&states=*:down")).toMatch(
      /names "rt", which is not in the record/,
    );
  });

  it("leaves a lone outage open beside a duration, and says so", async () => {
    const { json } = await dryRun("outages", { portion: "a", start: TIME, duration: "5m" });
    expect([json.preview[0].end, codes(json)]).toEqual([null, expect.arrayContaining(["END_NOT_READ"])]);
  });

  it("refuses a list whose ends would all be missed, unless told that it is open", async () => {
    const body = [{ portion: "a", start: TIME, up_again: TIME }];
    expect(await whyRefused("outages", body)).toMatch(/columns=end:up_again, or columns=end: if they are still open/);
    expect(await preview("outages", body, "columns=end:")).toMatchObject([{ end: null }]);
  });
});
