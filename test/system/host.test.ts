import { once } from "node:events";
import { request } from "node:http";
import { beforeAll, expect, it } from "vitest";
import { NINELINE, newFolder, run, serve, TOKEN } from "./processes.ts";

const PROXY = "127.0.0.9";
let server = null;
beforeAll(async () => {
  server = await serve({ flags: ["--host", "127.0.0.2", "--rate-limit", "3", "--proxy", PROXY] });
});

/** The answer to a request that is sent as it is written, from a loopback address of the test's choosing. */
async function ask(path, { from, body, ...options } = {}) {
  const [response] = await once(
    request(server.url, { path, localAddress: from, agent: false, ...options }).end(body),
    "response",
  );
  return {
    status: response.statusCode,
    headers: response.headers,
    text: Buffer.concat(await response.toArray()).toString(),
  };
}

const admin = { Authorization: `Bearer ${TOKEN}` };

/** How many of eight requests pass. A minute may turn among them, which gives the three a second time. */
async function passed(from, headersOf) {
  const answers = [];
  for (let i = 1; i <= 8; i++) answers.push(await ask("/health", { from, headers: headersOf(`192.0.2.${i}`) }));
  return answers.filter(({ status }) => status === 200).length;
}
const LIMITED = expect.toSatisfy((count) => count >= 3 && count <= 6, "3, or up to 6");

it("listens on the address that it is given, and on no other", async () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.2:/);
  expect((await ask("/health", { headers: admin })).status).toBe(200);
  await expect(ask("/health", { hostname: "127.0.0.3" })).rejects.toThrow("ECONNREFUSED");
});

it("listens on 127.0.0.1 alone by default", async () => {
  const usual = await serve();
  await expect(fetch(usual.url.replace("127.0.0.1", "127.0.0.2"))).rejects.toMatchObject({
    cause: { code: "ECONNREFUSED" },
  });
  await usual.stop();
});

it("refuses a host that is no address", async () => {
  const { code, output } = await run([...NINELINE, "serve", "--data", newFolder(), "--host", ""]);
  expect([code, output]).toEqual([1, expect.stringContaining("It must be an IP address")]);
});

it.each([
  "/cdn-cgi/local/platform-proxy",
  "/cdn-cgi/local/scheduled",
  "/cdn-cgi/local/explorer",
  "/cdn-cgi/image/width=1/icon.svg",
  "/x/../cdn-cgi/local/platform-proxy",
  "http://localhost/cdn-cgi/local/platform-proxy",
])("gives Nineline's own 404 for Miniflare's %s", async (path) => {
  const { status, text } = await ask(path, { headers: { ...admin, Host: "localhost", "MF-Op": "GET" } });
  expect([status, JSON.parse(text).detail]).toEqual([404, "There is nothing here. The API is at /graphql."]);
});

it("obeys none of Miniflare's headers", async () => {
  const headers = {
    ...admin,
    "MF-Original-URL": "http://localhost/openapi.json",
    "MF-Route-Override": "other",
    "MF-Proxy-Shared-Secret": "guess",
    "MF-CF-Blob": "{",
  };
  expect(await ask("/health", { headers })).toMatchObject({ status: 200, text: '{"status":"ok"}' });
});

it("limits each client by the address of its connection, whatever its headers say", async () => {
  const claim = (address) => ({
    "CF-Connecting-IP": address,
    "X-Forwarded-For": address,
    "MF-CF-Blob": JSON.stringify({ clientIp: `${address}:1` }),
    Connection: "CF-Connecting-IP",
  });
  expect([await passed("127.0.0.4", claim), await passed("127.0.0.5", claim)]).toEqual([LIMITED, LIMITED]);
});

it("takes from the proxy the last address of X-Forwarded-For, and no earlier one", async () => {
  expect(await passed(PROXY, (address) => ({ "X-Forwarded-For": address }))).toBe(8);
  expect(await passed(PROXY, (address) => ({ "X-Forwarded-For": `${address}, 198.51.100.1` }))).toEqual(LIMITED);
});

it("signs a browser in behind TLS, under the proxy's name", async () => {
  const headers = {
    Host: "nineline.example.com",
    Origin: "https://nineline.example.com",
    "X-Forwarded-Proto": "https",
  };
  const answer = await ask("/sign-in", { from: "127.0.0.6", method: "POST", headers, body: `key=${TOKEN}` });
  expect([answer.status, answer.headers["set-cookie"]]).toEqual([303, [expect.stringContaining("Secure")]]);
});

it("passes on a long URL, and the refusal of a large body, and answers a bad Host itself", async () => {
  const query = encodeURIComponent(`{ __typename } #${"x".repeat(50_000)}`);
  expect((await ask(`/graphql?query=${query}`, { headers: admin })).text).toContain("Query");
  const body = Buffer.alloc(30_000_000, " ");
  for (const [path, status] of [
    ["samples", 413],
    ["absent", 404],
  ]) {
    const answer = await fetch(`${server.url}/webhooks/${path}`, { method: "POST", headers: admin, body });
    expect(answer.status).toBe(status);
  }
  expect((await ask("/health", { headers: { Host: "a b" } })).status).toBe(400);
});
