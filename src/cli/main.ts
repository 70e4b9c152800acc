import { LIMITS } from "../core/limits.ts";
import { backupCommand, restoreCommand } from "./backup/commands.ts";
import "temporal-polyfill/global";
import { isIP } from "node:net";
import { Command, InvalidArgumentError } from "commander";
import { Refusal } from "../core/refusal.ts";
import { VERSION } from "../core/version.ts";
import { FORMATS } from "../ingest/formats.ts";
import { OPTIONS_SCHEMA } from "../ingest/options.ts";
import { KEY_HELP } from "./connect.ts";
import { DEFAULT_DATA_FOLDER } from "./data-folder.ts";
import { Failure } from "./failure.ts";
import { importFile } from "./import/import-file.ts";
import { flagOf } from "./import/messages.ts";
import { probeCommand } from "./probe/command.ts";
import { retractCommand } from "./retract.ts";
import { serve } from "./serve.ts";
import { DEFAULT_PORT, DEFAULT_RATE_LIMIT, DEFAULT_URL } from "./settings.ts";

function wholeNumber(most: number) {
  return (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number up to ${most}.`);
  };
}

function address(text: string): string {
  if (isIP(text)) return text;
  throw new InvalidArgumentError("It must be an IP address, such as 127.0.0.1.");
}

const program = new Command("nineline")
  .description("Availability of network connections: objectives, tests and reports.")
  .version(VERSION);

program
  .command("serve")
  .description("migrate and serve, with a local database")
  .option("--host <address>", "the address to listen on; 0.0.0.0 or :: for all", address, "127.0.0.1")
  .option("--proxy <address>", "a proxy in front, whose X-Forwarded-For names the client", address)
  .option("--port <number>", "the port; 0 picks a free one", wholeNumber(65_535), DEFAULT_PORT)
  .option("--data <folder>", `where the database and the admin token are kept (default: ${DEFAULT_DATA_FOLDER})`)
  .option("--demo", `fill it with a synthetic network; without --data, in ${DEFAULT_DATA_FOLDER}/demo`)
  .option(
    "--rate-limit <number>",
    "requests a minute without a valid key; 0 for any",
    wholeNumber(1e9),
    DEFAULT_RATE_LIMIT,
  )
  .option("--tick <seconds>", "how often housekeeping runs; 0 for never", wholeNumber(3600), 60)
  .option("--shards <number>", "keep evidence in so many shards a year, and not in D1", wholeNumber(LIMITS.shards))
  .option("--allow-private-notifiers", "let notifiers post to http URLs and to private addresses")
  .action(serve);

program.addCommand(probeCommand);

const importing = program
  .command("import")
  .description("check a file of any size, then send it to a server in parts")
  .argument("<file>", "CSV, .xlsx, JSON, NDJSON or a log, packed or not; - for standard input")
  .option("--format <name>", [...FORMATS.keys()].join(", "), "samples")
  .option("--url <address>", "the server", DEFAULT_URL)
  .option("--data <folder>", "a local server's folder, for its admin token", DEFAULT_DATA_FOLDER)
  .addHelpText("after", KEY_HELP)
  .action(importFile);

for (const [name, { description }] of Object.entries(OPTIONS_SCHEMA.shape)) {
  const isSwitch = ["wide", "partial", "dryRun"].includes(name);
  importing.option(`${flagOf(name)}${isSwitch ? "" : " <value>"}`, description?.replaceAll("`", ""));
}

for (const command of [retractCommand, backupCommand, restoreCommand]) program.addCommand(command);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof Failure || error instanceof Refusal)) throw error;
  console.error(`nineline: ${error.message}`);
  process.exit(1);
}
