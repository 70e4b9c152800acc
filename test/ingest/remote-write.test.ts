import { compress } from "snappyjs";
import { expect, it, vi } from "vitest";
import { LIMITS } from "../../src/core/limits.ts";
import { codes, createKey, DAY, HOUR, MINUTE, newKey, report, request, send, T0 } from "../support/client.ts";
import { field, STALE, series, snappy, writeRequest } from "../support/remote-write.ts";

const minutes = (...values) => values.map((value, index) => [T0 + index * MINUTE, value]);
const write = (allSeries, query = "", options = {}) => send(`remote-write${query}`, writeRequest(allSeries), options);
const post = (body, options) => request("/webhooks/remote-write", { body, ...options });

/** The minutes up and down in the first hour, or null if there is no such portion. */
async function upAndDown(key) {
  const figures = await report(key, T0, T0 + HOUR);
  return figures && [figures.availableSeconds / 60, figures.unavailableSeconds / 60];
}

it("reads zeros that are left off the wire, and a stale mark as unknown", async () => {
  const key = newKey();
  const plain = series({ instance: key }, minutes(1, 1, 0, 0, 0, 1, STALE));
  const receipt = await send("remote-write", compress(Buffer.concat([plain, plain])));
  expect(receipt).toEqual({ accepted: 14, createdPortions: [key], rejected: [], notes: [] });
  expect(await upAndDown(key)).toEqual([3, 3]);
});

it("passes over other metrics, exemplars and metadata", async () => {
  const [key, other] = [newKey(), newKey()];
  const metadata = field(3, [0x08, 2], field(2, "probe_success"));
  const receipt = await write([
    series({ __name__: "up", instance: other }, minutes(1)),
    series({ instance: other, portion: key }, minutes(0, STALE), field(3, [0x18, 1])),
    metadata,
  ]);
  expect([receipt.createdPortions, codes(receipt), await upAndDown(key)]).toEqual([[key], ["OTHER_METRICS"], [0, 1]]);
  expect(await write([metadata])).toMatchObject({ accepted: 0, rejected: [] });
  expect(await send("remote-write", Uint8Array.of(0))).toMatchObject({ accepted: 0, rejected: [] });
});

it("takes metric, label, states and hold, and gives a stale mark no state by any rule", async () => {
  const key = newKey();
  await write(
    [series({ __name__: "monitor_status", monitor_name: key, instance: "kuma" }, minutes(1, 2, 0, 3, STALE, 1))],
    "?metric=monitor_status&label=monitor_name&states=1:up,2:unknown,*:down&hold=120",
  );
  expect(await upAndDown(key)).toEqual([3, 2]);
});

it("ends the state before at a value that means nothing, and says how to give it a meaning", async () => {
  const key = newKey();
  const { rejected } = await write([series({ instance: key }, minutes(1, 2))]);
  expect(rejected).toMatchObject([{ row: 1, suggestions: [{ option: "states", value: "2:?" }] }]);
  expect(await upAndDown(key)).toEqual([1, 0]);
});

it("notes two series of one portion, but not one series that comes twice", async () => {
  const instance = newKey();
  const one = (job) => series({ instance, job }, minutes(1));
  expect([codes(await write([one("a"), one("a")])), codes(await write([one("a"), one("b")]))]).toEqual([
    [],
    ["SERIES_MERGED"],
  ]);
});

it("keeps the rest of a batch, whatever is wrong with a series or a point", async () => {
  const prefix = newKey();
  const { token } = await createKey("INGEST", prefix);
  const [good, timed] = [`${prefix}good`, `${prefix}timed`];
  const manyLabels = Object.fromEntries(Array.from({ length: LIMITS.seriesLabels }, (_, i) => [`l${i}`, "x"]));
  const faulty = [
    [series({ instance: "foreign" }, minutes(0)), "confined to the prefix"],
    [series({ job: "probes" }, minutes(0)), "no label portion or instance"],
    [series({ instance: prefix + "x".repeat(200) }, minutes(0)), "at most 200"],
    [series({ instance: `${prefix}\n1` }, minutes(0)), "control character"],
    [series({ instance: good, ...manyLabels }, minutes(0)), "1000 labels"],
    [series({ instance: good }, [], [0x12, 0x7f]), "damaged"],
    [series({ instance: good }, [], field(2, [0x0d, 0, 0, 0x80, 0x3f, 0x10, 1])), "damaged"],
    [series({ instance: timed }, [[Date.now() + HOUR, 0], ...minutes(0, STALE)]), "in the future"],
    [series({ instance: good }, [[-1, 0]]), "before 1970"],
    [series({ instance: good }, [[2 ** 62, 0]]), "beyond any date"],
    [series({ instance: good }, [[0, 0]]), "timestamp: this is missing"],
  ];
  const last = series({ instance: good }, minutes(1, STALE));
  const receipt = await write([...faulty.map(([bytes]) => bytes), last], "", { token });
  expect(receipt.rejected).toEqual(faulty.map(([, why], i) => ({ row: i + 1, message: expect.stringContaining(why) })));
  expect(await Promise.all([good, timed, "foreign"].map(upAndDown))).toEqual([[1, 0], [0, 1], null]);
});

it("reads on after any number of bad series", async () => {
  const key = newKey();
  const bad = Array(LIMITS.rejectedRows + 1).fill(series({}, minutes(1)));
  const receipt = await write([...bad, series({ instance: key }, minutes(0))]);
  expect([receipt.createdPortions, receipt.rejected.length, codes(receipt)]).toEqual([[key], 100, ["MORE_REJECTED"]]);
});

it("leaves out only the portions past the limit, and writes the others in wide rows", async () => {
  const prefix = newKey();
  const all = Array.from({ length: LIMITS.portionsPerRequest + 1 }, (_, i) =>
    series({ instance: prefix + i }, minutes(1)),
  );
  const { json } = await post(writeRequest([...all, series({ instance: `${prefix}0` }, [[T0 + MINUTE, 0]])]));
  expect(json.accepted).toBe(10_001);
  expect(json.rejected).toEqual([{ row: 10_001, message: expect.stringContaining("more than 10000 portions") }]);
  expect(await upAndDown(`${prefix}0`)).toEqual([1, 15]);

  const next = all.slice(0, 2000).map((_, i) => series({ instance: prefix + i }, [[Date.now(), 1]]));
  const random = vi.spyOn(Math, "random").mockReturnValue(0.5);
  const { usage } = await post(writeRequest(next));
  random.mockRestore();
  expect(usage.rowsWritten).toBeLessThan(100);
}, 60_000);

it("leaves out only the days past the limit", async () => {
  const daily = (count) => Array.from({ length: count }, (_, day) => [T0 - day * DAY, 1]);
  const half = LIMITS.blocksPerRequest / 2;
  const receipt = await write(
    [half, half + 1].map((count) => series({ instance: newKey() }, daily(count))),
    "?dryRun",
  );
  expect([receipt.accepted, receipt.rejected.length]).toEqual([20_000, 1]);
}, 60_000);

it("stores nothing of a body that is damaged as a whole, and answers 400, which no sender repeats", async () => {
  const key = newKey();
  const plain = series({ instance: key }, minutes(1, 1));
  const bodies = {
    "cut short": snappy(plain).subarray(0, -1),
    "shorter than it states": snappy(plain.subarray(0, -2), plain.length),
    "longer than it states": snappy(Buffer.concat([plain, plain]), plain.length),
    "a literal of 4 GB": Uint8Array.of(9, 0xfc, 0xfa, 0xff, 0xff, 0xff, 0),
    "not packed": plain,
    "protobuf cut short": snappy(Buffer.concat([plain, plain.subarray(0, -1)])),
    JSON: '{"portion": "a"}',
    empty: "",
  };
  for (const [name, body] of Object.entries(bodies)) {
    const { status, json } = await post(body);
    expect([status, json.detail], name).toEqual([400, expect.stringContaining("damaged")]);
  }
  expect(await upAndDown(key)).toBeNull();
});

it("refuses a body that unpacks past the limit", async () => {
  const { status, json } = await post(compress(new Uint8Array(LIMITS.bodyBytes + 1)));
  expect([status, json.detail]).toEqual([413, expect.stringContaining("unpacks to over 25000000 bytes")]);
});

it.each([
  [{ "Content-Type": "application/x-protobuf;proto=io.prometheus.write.v2.Request" }, 415],
  [{ "Content-Type": "application/x-protobuf", "Content-Encoding": "zstd" }, 415],
  [{ "Content-Type": "application/x-protobuf; proto=prometheus.WriteRequest", "Content-Encoding": "snappy" }, 200],
])("answers the headers %j with %i", async (headers, status) => {
  expect((await post(writeRequest([series({ instance: newKey() }, minutes(1))]), { headers })).status).toBe(status);
});

it("gives a valid key no 429", async () => {
  const { token } = await createKey("INGEST");
  const body = writeRequest([series({ instance: newKey() }, minutes(1))]);
  const spent = {
    headers: { "CF-Connecting-IP": "192.0.2.1" },
    bindings: { RATE_LIMITER: { limit: async () => ({ success: false }) } },
  };
  const statusWith = async (key) => (await post(body, { ...spent, token: key })).status;
  expect([await statusWith(token), await statusWith("wrong")]).toEqual([200, 429]);
});
