import { Command } from "commander";
import { forShell } from "../core/refusal.ts";
import { checkSigningSecret } from "../store/access/secrets.ts";
import { Client } from "./client.ts";
import { DEFAULT_DATA_FOLDER, readKeptToken } from "./data-folder.ts";
import { Failure } from "./failure.ts";
import { DEFAULT_URL } from "./settings.ts";

export interface ServerFlags {
  url: string;
  data: string;
}

export const KEY_HELP =
  "\nThe key is NINELINE_KEY; for a server on this machine, also ADMIN_TOKEN or the one in --data." +
  "\nIf the key needs signatures, put its secret in NINELINE_SIGNING_SECRET.";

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

/** The flags that lead another command to the same server. */
export function serverFlagsOf({ url, data }: ServerFlags): string {
  return (
    (url === DEFAULT_URL ? "" : ` --url ${forShell(url)}`) +
    (data === DEFAULT_DATA_FOLDER ? "" : ` --data ${forShell(data)}`)
  );
}

/** A command that talks to a server. */
export function clientCommand(name: string): Command {
  return new Command(name)
    .option("--url <address>", "the server", DEFAULT_URL)
    .option("--data <folder>", "a local server's folder, for its admin token", DEFAULT_DATA_FOLDER)
    .addHelpText("after", KEY_HELP);
}
