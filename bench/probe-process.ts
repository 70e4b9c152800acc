import { type ChildProcess, spawn } from "node:child_process";
import { join } from "node:path";
import { type Nineline, newFolder } from "./servers.ts";

const COMMAND = join(import.meta.dirname, "../src/cli/launch.js");

/** The real `nineline probe`, sending to this server. */
export function startProbe({ url, ingestKey }: Nineline, args: readonly string[]): ChildProcess {
  const probe = spawn(process.execPath, [COMMAND, "probe", ...args, "--url", url, "--spool", newFolder()], {
    env: { ...process.env, NINELINE_KEY: ingestKey },
    stdio: ["ignore", "ignore", "inherit"],
  });
  process.on("exit", () => probe.kill("SIGKILL"));
  return probe;
}
