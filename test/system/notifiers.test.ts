import { once } from "node:events";
import { createServer } from "node:http";
import { promisify } from "node:util";
import { Webhook } from "standardwebhooks";
import { expect, it, onTestFinished, vi } from "vitest";
import { lookupPublic, relayRequest } from "../../src/cli/notifier-requests.ts";
import { eventually, freePort, serve } from "./processes.ts";

// Every name stands for loopback, and no resolver is asked.
vi.mock("node:dns", () => ({ lookup: (_name, _options, done) => done(null, [{ address: "127.0.0.1", family: 4 }]) }));

const FLAGS = ["--tick", "1", "--allow-private-notifiers"];

async function listen(answer, port = 0) {
  const receiver = { requests: [], connections: 0 };
  const server = createServer(async (request, response) => {
    receiver.requests.push({ path: request.url, headers: request.headers, body: (await request.toArray()).join("") });
    answer(response);
  });
  await once(server.on("connection", () => receiver.connections++).listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(receiver, { port: server.address().port });
}

const create = (server, port) =>
  server.gql(`mutation { notifierCreate(input: { url: "http://127.0.0.1:${port}/hook", events: [OUTAGE_STARTED] }) {
    notifier { id } signingSecret } }`);
const outcomeOf = async (server, { notifier }) =>
  (await server.gql(`mutation { notifierTest(id: "${notifier.id}") { outcome } }`)).outcome;

it("does not connect to a name that resolves to loopback, nor to loopback itself", async () => {
  const receiver = await listen((response) => response.end());
  await expect(promisify(lookupPublic)("hooks.nineline.test", {})).rejects.toThrow("not public");
  const relay = (host, allowsPrivate) =>
    relayRequest(new Request(`https://${host}:${receiver.port}/`, { method: "POST", body: "{}" }), allowsPrivate);
  expect([await relay("hooks.nineline.test", false), await relay("127.0.0.1", false), receiver.connections]).toEqual([
    523, 523, 0,
  ]);
  await relay("hooks.nineline.test", true);
  expect(receiver.connections).toBe(1);
});

it("follows no redirect, and gives up on a receiver that never answers", async () => {
  const server = await serve({ flags: FLAGS });
  const moved = await listen((response) => response.writeHead(307, { location: "/elsewhere" }).end());
  expect(await outcomeOf(server, await create(server, moved.port))).toBe("REDIRECTED");
  expect(moved.requests.map(({ path }) => path)).toEqual(["/hook"]);
  const silent = await listen(() => {});
  expect(await outcomeOf(server, await create(server, silent.port))).toBe("TIMED_OUT");
});

it("delivers after a crash what its receiver was not there for", async () => {
  const [first, port] = [await serve({ flags: FLAGS }), await freePort()];
  const { signingSecret } = await create(first, port);
  await first.post("/webhooks/samples", { portion: "Zürich", state: "down", time: new Date().toISOString() });
  await eventually(async () => {
    const { nodes } = await first.gql("{ notifiers { nodes { deliveries { nodes { lastOutcome } } } } }");
    expect(nodes[0].deliveries.nodes).toEqual([{ lastOutcome: "UNREACHABLE" }]);
  });
  await first.stop("SIGKILL");
  const receiver = await listen((response) => response.end(), port);
  await serve({ flags: FLAGS, data: first.data });
  await eventually(() => expect(receiver.requests).toHaveLength(1));
  const [{ body, headers }] = receiver.requests;
  expect(new Webhook(signingSecret).verify(body, headers)).toMatchObject({
    type: "outage.started",
    data: { portion: "Zürich" },
  });
});
