import { Command, InvalidArgumentError } from "commander";
import { KEY_HELP } from "../connect.ts";
import { DEFAULT_DATA_FOLDER } from "../data-folder.ts";
import { probe } from "./probe.ts";
import { DEFAULTS } from "./settings.ts";

function number(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a number.");
}

/** Its defaults are only shown here, since a file's settings stand over them. */
export const probeCommand = new Command("probe")
  .description("test links by the sequential test of X.137, and send the results to a server")
  .argument("[KEY=TARGET...]", "a portion's key, and tcp://HOST:PORT, http://…, https://… or icmp://HOST")
  .option("--config <file>", "a TOML file of settings and [targets]")
  .option("--every <seconds>", `how often to test, and how long a test may take (default: ${DEFAULTS.every})`, number)
  .option("--timeout <seconds>", "when an attempt has failed (default: 5, or less in a short period)", number)
  .option("--z <ratio>", `the share of failed attempts that is still available (default: ${DEFAULTS.z})`, number)
  .option("--error <ratio>", `the nominal chance of a wrong decision (default: ${DEFAULTS.error})`, number)
  .option("--plan <file>", "test only at the times in this answer to samplingPlan")
  .option("--spool <folder>", "where results wait for the server (default: spool in --data)")
  .option("--spool-limit <results>", `beyond this the oldest are dropped (default: ${DEFAULTS.spoolLimit})`, number)
  .option("--url <address>", `the server (default: ${DEFAULTS.url})`)
  .option("--data <folder>", "a local server's folder, for its admin token", DEFAULT_DATA_FOLDER)
  .addHelpText("after", KEY_HELP)
  .action(probe);
