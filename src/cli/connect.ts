import { checkSigningSecret } from "../store/access/secrets.ts";
import { Client } from "./client.ts";
import { readKeptToken } from "./data-folder.ts";
import { Failure } from "./failure.ts";

export interface ServerFlags {
  url: string;
  data: string;
}

/** A client for the server, with the key and the signing secret from the environment or the data folder. */
export async function connect({ url, data }: ServerFlags): Promise<Client> {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new Failure(`--url ${url} is not an http or https address.`);
  // A local server's token is never sent to another machine.
  const isLocal = ["127.0.0.1", "localhost", "[::1]"].includes(new URL(url).hostname);
  const token = process.env.NINELINE_KEY || (isLocal && (process.env.ADMIN_TOKEN || (await readKeptToken(data))));
  const secret = process.env.NINELINE_SIGNING_SECRET?.trim();
  if (token) return new Client(url, token.trim(), secret && checkSigningSecret(secret, "NINELINE_SIGNING_SECRET"));
  throw new Failure(
    `There is no key. Put one in NINELINE_KEY${isLocal ? ", or give the server's folder with --data" : ""}.`,
  );
}
