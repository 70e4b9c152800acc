import { env } from "cloudflare:workers";
import { expect, it, vi } from "vitest";
import { ask, createKey, gql, PORTION_SET, refusal, request, samples, setPortion } from "../../support/client.ts";

const REVOKE = "mutation($id: ID!) { apiKeyRevoke(id: $id) { apiKey { revokedAt } userErrors { code message } } }";
const post = async (portion, options) =>
  (await request("/webhooks/samples", { body: samples(portion, [0, "up"]), ...options })).status;
const code = async (...call) => (await refusal(...call))?.split(":")[0];

it.each([
  ["ADMIN", 200, undefined, undefined],
  ["READ", 403, undefined, "FORBIDDEN"],
  ["INGEST", 200, "FORBIDDEN", "FORBIDDEN"],
])("gives %s its rights and no others", async (role, writing, reading, managing) => {
  const { token } = await createKey(role);
  expect(await post("p", { token })).toBe(writing);
  expect(await code('{ portion(key: "p") { key } }', {}, { token })).toBe(reading);
  expect(await code(PORTION_SET, { key: "p", input: {} }, { token })).toBe(managing);
  expect(await code("{ apiKeys { nodes { id } } }", {}, { token })).toBe(managing);
});

it("refuses a missing, wrong or revoked key, but not for calculators", async () => {
  const { token, apiKey } = await createKey("ADMIN");
  const wrong = token.slice(0, -1) + (token.endsWith("0") ? "1" : "0");
  expect(await post("p", { token: wrong })).toBe(401);
  expect(await post("p", { token })).toBe(200);
  await gql(REVOKE, { id: apiKey.id });
  for (const bad of [null, "nonsense", token]) {
    expect(await post("p", { token: bad })).toBe(401);
    expect(await code("{ portions { nodes { key } } }", {}, { token: bad })).toBe("UNAUTHENTICATED");
    expect(await code("{ portionObjectives { type } }", {}, { token: bad })).toBeUndefined();
  }
});

it("takes a key as the password of Basic", async () => {
  const { token } = await createKey("INGEST");
  expect(await post("p", { headers: { Authorization: `Basic ${btoa(`anyone:${token}`)}` } })).toBe(200);
});

it("lets a confined key use its own part, and stores none of a body that reaches beyond it", async () => {
  const own = await setPortion("acme/1", {});
  await setPortion("other/1", {});
  const { token } = await createKey("ADMIN", "acme/");
  expect(await gql("query($id: ID!) { node(id: $id) { id } }", own, { token })).toEqual(own);
  expect(await gql("{ portions { nodes { key } } }", {}, { token })).toEqual({ nodes: [{ key: "acme/1" }] });
  expect((await gql("{ apiKeys { nodes { portionPrefix } } }", {}, { token })).nodes).toEqual([
    { portionPrefix: "acme/" },
  ]);

  const body = [...samples("acme/new", [0, "up"]), ...samples("other/1", [0, "up"])];
  expect((await request("/webhooks/samples?partial=true", { body, token })).status).toBe(403);
  expect(await gql('{ portion(key: "acme/new") { key } }')).toBeNull();
});

it("serves calculators only where there is no admin token", async () => {
  const options = { token: (await createKey("ADMIN")).token, bindings: { ADMIN_TOKEN: undefined } };
  expect(await post("p", options)).toBe(401);
  expect(await refusal("{ portions { nodes { key } } }", {}, options)).toMatch(/^UNAUTHENTICATED: .*ADMIN_TOKEN/);
  expect(await refusal("{ portionObjectives { type } }", {}, options)).toBeUndefined();
});

it("neither stores nor logs a token, and shows no SQL", async () => {
  const { token } = await createKey("ADMIN");
  const secret = token.split("_")[2];
  expect(JSON.stringify((await env.DB.prepare("select * from api_keys").all()).results)).not.toContain(secret);

  const logged = [];
  for (const level of ["log", "warn", "error"])
    vi.spyOn(console, level).mockImplementation((line) => logged.push(line));
  const d1 = { intercept: (n, execute) => (n === 1 ? execute() : Promise.reject(new Error("D1_ERROR: disk full"))) };
  const answer = await ask(
    PORTION_SET,
    { key: "private-name", input: {} },
    { token, d1, bindings: { LOG_LEVEL: "info" } },
  );
  vi.restoreAllMocks();

  expect([answer.status, answer.json.errors[0].extensions.code]).toEqual([503, "SERVICE_UNAVAILABLE"]);
  expect(answer.text).not.toMatch(/insert|D1_ERROR|\.ts/i);
  expect(logged.join()).not.toMatch(new RegExp(`${secret}|private-name`));
  expect(logged.map((line) => JSON.parse(line))).toMatchObject([
    { event: "database", fault: "D1_ERROR: disk full", requestId: answer.headers.get("X-Request-Id") },
    { event: "request", route: "/graphql", status: 503 },
  ]);
});
