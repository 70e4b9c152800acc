import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type IncomingMessage, request, type ServerResponse } from "node:http";
import { type AddressInfo, BlockList, isIP, isIPv6 } from "node:net";
import { pipeline } from "node:stream";
import { errorCode, Failure } from "./failure.ts";
import { workerAgent } from "./worker-agent.ts";

export interface GatewaySettings {
  host: string;
  port: number;
  /** The address of a proxy in front, whose word on a client's address is taken. */
  proxy?: string;
}

/** As much as workerd takes, since a GraphQL query may come in the URL. */
const MAX_HEADER_BYTES = 128 * 1024;
/** Those of one hop, and those that Miniflare has workerd obey. */
const DROPPED_HEADER = /^(connection|keep-alive|upgrade|expect|mf-.*)$/;

/** Refuses an address that cannot be listened on, before any time is spent on starting. */
export async function checkCanListen(settings: GatewaySettings): Promise<void> {
  await once((await listen(settings)).close(), "close");
}

/**
 * Listens for clients, and gives the URL at which this machine reaches it. As Cloudflare does, it hands each request to
 * the Worker alone, with the client's true address. Miniflare's own port would serve its routes too, and believe headers.
 */
export async function openGateway(
  settings: GatewaySettings,
  workerPort: number,
): Promise<{ url: string; isExposed: boolean }> {
  const proxies = new BlockList();
  if (settings.proxy) proxies.addAddress(settings.proxy, familyOf(settings.proxy));
  const server = await listen(settings);
  server.on("request", (incoming, outgoing) => forward(incoming, outgoing, clientOf(incoming, proxies), workerPort));
  const { address, port } = server.address() as AddressInfo;
  const reachable = ["0.0.0.0", "::"].includes(address) ? "127.0.0.1" : address;
  const url = `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
  return { url, isExposed: !/^(127\.|::1$)/.test(address) };
}

async function listen({ host, port }: GatewaySettings) {
  const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES }).listen(port, host);
  await once(server, "listening").catch((error) => {
    const code = errorCode(error);
    if (code === "EADDRINUSE") throw new Failure(`Port ${port} is in use. Choose another with --port.`);
    if (code === "EACCES") throw new Failure(`Port ${port} cannot be opened (${code}). Choose another with --port.`);
    throw new Failure(`Cannot listen on ${host} (${code}). Give --host an address of this machine.`);
  });
  return server;
}

const familyOf = (address: string) => (isIPv6(address) ? "ipv6" : "ipv4");

/** A proxy adds the address that it saw to the end of X-Forwarded-For. What stands before that, the client wrote. */
function clientOf({ socket, headers }: IncomingMessage, proxies: BlockList): string {
  const peer = socket.remoteAddress ?? "0.0.0.0";
  const told = String(headers["x-forwarded-for"]).split(",").at(-1)?.trim() ?? "";
  return isIP(told) && proxies.check(peer, familyOf(peer)) ? told : peer;
}

function forward(incoming: IncomingMessage, outgoing: ServerResponse, client: string, port: number): void {
  const path = urlOf(incoming);
  if (!path) return void outgoing.writeHead(400).end("The request's path or Host is not valid.\n");
  const headers = { ...passedOn(incoming.headers), "cf-connecting-ip": client };
  const sending = request({
    agent: workerAgent,
    host: "127.0.0.1",
    port,
    method: incoming.method,
    path,
    headers,
    maxHeaderSize: MAX_HEADER_BYTES,
  });
  sending.on("response", (answer) => {
    const { "transfer-encoding": _, ...kept } = passedOn(answer.headers);
    pipeline(answer, outgoing.writeHead(answer.statusCode as number, kept), () => {});
  });
  sending.on("error", () => {
    if (!outgoing.headersSent) outgoing.writeHead(503, { "Retry-After": "5" }).end("The Worker did not answer.\n");
  });
  // A body that breaks off must break off for the Worker too. One that was refused early is read to its end.
  outgoing.on("close", () => {
    if (outgoing.writableFinished && sending.writableFinished) return;
    incoming.unpipe(sending).resume();
    sending.destroy();
  });
  incoming.pipe(sending);
}

/** The URL as the client knows it. The scheme that it claims decides only whether its own cookie is marked Secure. */
function urlOf({ url = "", headers, socket }: IncomingMessage): string | undefined {
  const scheme = /^https\b/i.test(String(headers["x-forwarded-proto"])) ? "https" : "http";
  const origin = URL.parse(`${scheme}://${headers.host ?? `localhost:${socket.localPort}`}`)?.origin;
  const whole = URL.parse(url.startsWith("/") ? origin + url : url);
  return origin && whole?.pathname.startsWith("/") ? origin + whole.pathname + whole.search : undefined;
}

function passedOn(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !DROPPED_HEADER.test(name)));
}
