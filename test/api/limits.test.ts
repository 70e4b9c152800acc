import { env } from "cloudflare:workers";
import { gzipSync, strToU8, zipSync } from "fflate";
import { getIntrospectionQuery } from "graphql";
import { describe, expect, it, vi } from "vitest";
import { ADMIN, ask, at, DAY, newKey, portion, refusal, request, T0 } from "../support/client.ts";
import { range } from "../support/model.ts";

const repeat = (count, make) => range(0, count).map(make).join(" ");
const NO_KEY = { token: null };

describe("GraphQL", () => {
  const nested = (depth) => range(0, depth).reduce((inner) => ({ series: [inner] }), { portion: "a" });
  const doubling = `{ ...f0 } ${repeat(25, (i) => `fragment f${i} on Query { ...f${i + 1} ...f${i + 1} }`)} fragment f25 on Query { ...none }`;
  const portions = range(0, 1000).map(() => ({ availabilityPercent: 99.9 }));
  it.each([
    [
      "tokens",
      `{ tenSecondRule(bitErrors: [${"0 ".repeat(60_000)}]) { outageCount } }`,
      {},
      /60000 tokens. Send long lists as variables/,
    ],
    ["lines", `${"#\n".repeat(20_000)}{ __typename }`, {}, /20000 lines/],
    ["brackets", `${"{a".repeat(9000)}${"}".repeat(9000)}`, {}, /100 levels of brackets/],
    ["depth", `${"{a".repeat(31)}${"}".repeat(31)}`, {}, /30 levels of fields/],
    ["aliases", `{ ${repeat(501, (i) => `a${i}: __typename`)} }`, {}, /500 aliases/],
    ["a long alias", `{ ${"a".repeat(101)}: __typename }`, {}, /100 characters in a name/],
    ["repeats", `{ ${"__typename ".repeat(31)} }`, {}, /30 repeats/],
    ["fragments that double", doubling, {}, /10000 fields/],
    [
      "introspection",
      `{ ${repeat(21, (i) => `a${i}: __schema { types { name } }`)} }`,
      {},
      /20 aliases in introspection/,
    ],
    ["nested variables", "{ __typename }", { s: nested(60) }, /more than 100 levels/],
    [
      "a large answer",
      `{ ${repeat(40, (i) => `a${i}: sprt(z: 0.5, error: 0.1) { decisionTable(attempts: 10000) { attempts lowerBoundary } }`)} }`,
      {},
      /units of work/,
    ],
    [
      "one list used many times",
      `query($p: [PortionSpecInput!]!) { ${repeat(400, (i) => `a${i}: concatenate(portions: $p) { total { mtbsoHours } }`)} }`,
      { p: portions },
      /units of work/,
    ],
    [
      "a slow calculation",
      "{ sprt(z: 0.8999, error: 0.0001) { whenAvailable { expectedAttempts } } }",
      {},
      /units of work/,
    ],
    ["the body", "{ __typename }", { padding: "x".repeat(4_000_000) }, /over 4000000 bytes/],
  ])("refuses too much in %s", async (_, query, variables, message) => {
    const answer = await refusal(query, variables, NO_KEY);
    expect(answer).toMatch(message);
    expect(answer).toMatch(/^LIMIT_EXCEEDED/);
  });

  it("still answers introspection, and reports a cycle of fragments as one", async () => {
    const query = getIntrospectionQuery({ inputValueDeprecation: true, oneOf: true, specifiedByUrl: true });
    expect((await ask(query, {}, NO_KEY)).json.data.__schema.types.length).toBeGreaterThan(100);
    expect(await refusal("{ ...a } fragment a on Query { ...a }", {}, NO_KEY)).toMatch(/within itself/);
  });

  it("stops before D1's own limit on queries", async () => {
    const query = `{ ${repeat(480, (i) => `a${i}: apiKeys { nodes { id } }`)} exclusions { nodes { id } } }`;
    expect((await ask(query, {}, { d1: { maxQueries: 1000 } })).json.errors).toBeUndefined();
    const key = newKey();
    const changes = `mutation { ${repeat(480, (i) => `a${i}: samplesIngest(samples: [{ portion: "${key}", state: UNKNOWN }]) { accepted }`)} }`;
    expect(await refusal(changes, {}, { d1: { maxQueries: 1000 } })).toMatch(/^LIMIT_EXCEEDED.*900 database queries/);
  });
});

describe("webhooks", () => {
  const endless = () =>
    new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(1 << 20).fill(32)) });
  const csv = (count, row) => `portion,time,state\n${range(0, count).map(row).join("\n")}`;
  it.each([
    ["a body without end", "samples", endless, /body is over 25000000 bytes/],
    ["gzip that swells", "samples", () => gzipSync(new Uint8Array(26e6)), /unzips to over 25000000 bytes/],
    [
      "a workbook that swells",
      "samples",
      () => zipSync({ "xl/workbook.xml": strToU8(" ".repeat(26e6)) }),
      /unzips to over/,
    ],
    ["rows", "samples", () => csv(1_000_001, () => "limited,1741957200,1"), /more than 1000000 rows/],
    ["portions", "samples", () => csv(10_001, (i) => `limited${i || ""},${at(0)},up`), /more than 10000 portions/],
    [
      "days",
      "samples",
      () => csv(20_001, (i) => `limited${i % 2 || ""},${T0 - (i >> 1) * DAY},up`),
      /more than 20000 days/,
    ],
    ["nesting", "samples", () => `[${"[".repeat(200)}`, /nested more than 100 levels/],
    [
      "seconds",
      "seconds",
      () =>
        range(0, 4).map(() => ({
          portion: "limited",
          start: "2024-01-01T00:00:00Z",
          bitErrors: Array(800_000).fill(0),
        })),
      /more than 3000000 seconds/,
    ],
    [
      "text",
      "outages",
      () => range(0, 3100).map((id) => ({ portion: "limited", id, start: at(0), comment: "x".repeat(2000) })),
      /characters of text/,
    ],
  ])("refuse too much in %s, and store nothing", async (_, webhook, body, message) => {
    const { status, json } = await request(`/webhooks/${webhook}`, { body: body() });
    expect([status, json.detail, await portion("limited", "id")]).toEqual([413, expect.stringMatching(message), null]);
  });
});

describe("the rate limit", () => {
  const from = (address, options) => request("/openapi.json", { headers: { "CF-Connecting-IP": address }, ...options });

  it("counts requests without a valid key, by address or IPv6 network", async () => {
    const counted = [];
    const bindings = { RATE_LIMITER: { limit: async ({ key }) => ({ success: counted.push(key) < 4 }) } };
    const statuses = [];
    for (const [address, token] of [
      ["192.0.2.1", null],
      ["192.0.2.1", "wrong"],
      ["2001:db8::1", null],
      ["2001:db8:0:0:5::2", null],
      ["192.0.2.1", ADMIN],
    ]) {
      const { status, headers } = await from(address, { token, bindings });
      statuses.push([status, headers.get("Retry-After")]);
    }
    expect(counted).toEqual(["192.0.2.1", "192.0.2.1", "2001:db8:0:0", "2001:db8:0:0"]);
    expect(statuses.slice(2)).toEqual([
      [200, null],
      [429, "60"],
      [200, null],
    ]);
  });

  it("is bound to the Worker", async () => {
    // Twice the limit and one, in case a new minute begins on the way.
    const results = await Promise.all(range(0, 2401).map(() => env.RATE_LIMITER.limit({ key: "192.0.2.9" })));
    expect(results.filter((each) => each.success).length).toBeGreaterThanOrEqual(1200);
    expect(results.some((each) => !each.success)).toBe(true);
  });
});

it("logs one JSON line with the request's id, and no key, option or body", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const { headers } = await request("/webhooks/samples?portion=private", {
    body: { state: "secret" },
    bindings: { LOG_LEVEL: "info" },
  });
  const lines = log.mock.calls.map(([line]) => JSON.parse(line));
  log.mockRestore();
  expect(lines).toEqual([
    {
      time: expect.any(String),
      level: "info",
      event: "request",
      requestId: headers.get("X-Request-Id"),
      method: "POST",
      route: "/webhooks/samples",
      status: 422,
      ms: expect.any(Number),
    },
  ]);
});

describe("a page on another site", () => {
  const headers = { Origin: "https://portal.example", "CF-Connecting-IP": "192.0.2.1" };
  const limited = { token: null, bindings: { RATE_LIMITER: { limit: async () => ({ success: false }) } } };
  const query = { query: "{ portions { nodes { key } } }" };

  it.each([
    [200, { body: query }],
    [413, { body: " ".repeat(4_000_001) }],
    [429, { body: query, ...limited }],
    [
      503,
      {
        body: query,
        token: `nl_${"0".repeat(24)}_${"0".repeat(48)}`,
        d1: { intercept: () => Promise.reject(new Error("down")) },
      },
    ],
  ])("may read GraphQL's answer %d", async (status, options) => {
    const answer = await request("/graphql", { ...options, headers });
    expect([answer.status, answer.headers.get("Access-Control-Allow-Origin")]).toEqual([status, "*"]);
    expect(answer.headers.get("Access-Control-Allow-Credentials")).toBeNull();
  });

  it("may send its key, even from an address that is rate limited", async () => {
    const preflight = { ...headers, "Access-Control-Request-Headers": "authorization" };
    const answer = await request("/graphql", { ...limited, method: "OPTIONS", headers: preflight });
    expect([answer.status, answer.headers.get("Access-Control-Allow-Headers")]).toEqual([204, "authorization"]);
  });
});
