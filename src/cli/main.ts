import { Command, InvalidArgumentError } from "commander";
import { DEFAULT_DATA_FOLDER } from "./data-folder.ts";
import { Failure } from "./failure.ts";
import { serve } from "./serve.ts";

const DEFAULT_PORT = 8787;

function readPort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("A port is a whole number up to 65535.");
}

const program = new Command("nineline").description(
  "Availability of network connections: objectives, tests and reports.",
);

program
  .command("serve")
  .description("migrate and serve on 127.0.0.1, with a local database")
  .option("--port <number>", "the port; 0 picks a free one", readPort, DEFAULT_PORT)
  .option("--data <folder>", "where the database and the admin token are kept", DEFAULT_DATA_FOLDER)
  .action(serve);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof Failure)) throw error;
  console.error(`nineline: ${error.message}`);
  process.exitCode = 1;
}
