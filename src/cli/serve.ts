import { join, resolve } from "node:path";
import { SECOND_MS } from "../core/units.ts";
import { issueTicket } from "../http/access/session.ts";
import { Client } from "./client.ts";
import { DEFAULT_DATA_FOLDER, keptToken, prepareDataFolder } from "./data-folder.ts";
import { startDemo } from "./demo/start-demo.ts";
import { lockFolder } from "./folder-lock.ts";
import type { GatewaySettings } from "./gateway.ts";
import { checkCanListen, openGateway } from "./gateway.ts";
import { startLocalServer } from "./local-server.ts";

const MOST_TICKS_AT_ONCE = 3;

/** Starts a local server on a folder of its own, and prints its addresses and admin token. */
export async function serve(
  options: GatewaySettings & {
    data?: string;
    demo?: boolean;
    rateLimit: number;
    tick: number;
    shards?: number;
    allowPrivateNotifiers?: boolean;
  },
): Promise<void> {
  const data = resolve(options.data ?? (options.demo ? join(DEFAULT_DATA_FOLDER, "demo") : DEFAULT_DATA_FOLDER));
  await prepareDataFolder(data);
  lockFolder(data);
  await checkCanListen(options);
  const adminToken = process.env.ADMIN_TOKEN || (await keptToken(data));
  const { workerPort, tick } = await startLocalServer({ ...options, data, adminToken });
  const { url, isExposed } = await openGateway(options, workerPort);
  if (options.tick > 0) keepTicking(tick, options.tick * SECOND_MS);
  if (options.demo) await startDemo(new Client(url, adminToken));
  const signIn = `${url}/sign-in?ticket=${issueTicket(null, adminToken, Date.now())}`;
  console.log(`Nineline is serving at ${url}, with its data in ${data}
${isExposed ? `\nIt listens on ${options.host} without TLS, so keys cross the network in the clear. See docs/deploying.md.\n` : ""}${options.demo ? "\nEverything under demo/ is synthetic.\n" : ""}
  Reports      ${signIn}
  Playground   ${url}/playground  (signed in once you have opened the link above)
  Admin token  ${process.env.ADMIN_TOKEN ? "as given in ADMIN_TOKEN" : adminToken}
`);
}

/** Ticks may overlap, as on Cloudflare, so that a slow one delays no other. They do not pile up. */
function keepTicking(tick: () => Promise<void>, everyMs: number): void {
  let running = 0;
  setInterval(async () => {
    if (running === MOST_TICKS_AT_ONCE) return;
    running++;
    await tick().catch((error) =>
      console.error(`nineline: Housekeeping failed, and will be tried again: ${error.message}`),
    );
    running--;
  }, everyMs);
}
