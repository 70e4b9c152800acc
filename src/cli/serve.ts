import { resolve } from "node:path";
import { keptToken, prepareDataFolder } from "./data-folder.ts";
import { startLocalServer } from "./local-server.ts";

export async function serve(options: { port: number; data: string }): Promise<void> {
  const data = resolve(options.data);
  await prepareDataFolder(data);
  const token = process.env.ADMIN_TOKEN || (await keptToken(data));
  const { url } = await startLocalServer(options.port, data, token);
  console.log(`Nineline is serving at ${url}, with its data in ${data}

  Playground   ${url}/playground
  Admin token  ${process.env.ADMIN_TOKEN ? "as given in ADMIN_TOKEN" : token}
`);
}
