import { join, resolve } from "node:path";
import { issueTicket } from "../http/access/session.ts";
import { Client } from "./client.ts";
import { DEFAULT_DATA_FOLDER, keptToken, prepareDataFolder } from "./data-folder.ts";
import { startDemo } from "./demo/start-demo.ts";
import { lockFolder } from "./folder-lock.ts";
import { startLocalServer } from "./local-server.ts";

/** Starts a local server on a folder of its own, and prints its addresses and admin token. */
export async function serve(options: {
  port: number;
  data?: string;
  demo?: boolean;
  rateLimit: number;
}): Promise<void> {
  const data = resolve(options.data ?? (options.demo ? join(DEFAULT_DATA_FOLDER, "demo") : DEFAULT_DATA_FOLDER));
  await prepareDataFolder(data);
  lockFolder(data);
  const adminToken = process.env.ADMIN_TOKEN || (await keptToken(data));
  const { url } = await startLocalServer({ ...options, data, adminToken });
  if (options.demo) await startDemo(new Client(url, adminToken));
  const signIn = `${url}/sign-in?ticket=${issueTicket(null, adminToken, Date.now())}`;
  console.log(`Nineline is serving at ${url}, with its data in ${data}
${options.demo ? "\nEverything under demo/ is synthetic.\n" : ""}
  Reports      ${signIn}
  Playground   ${url}/playground  (signed in once you have opened the link above)
  Admin token  ${process.env.ADMIN_TOKEN ? "as given in ADMIN_TOKEN" : adminToken}
`);
}
