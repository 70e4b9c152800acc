import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { ROOT, start } from "./processes.ts";

/** The manual's own configuration, with this test's addresses, and a scrape every two seconds. */
export function documented(name, replacements) {
  const manual = readFileSync(join(ROOT, "docs/senders.md"), "utf8");
  const [, text] = new RegExp(`\`\`\`yaml\n(# ${name}\n[^]*?)\`\`\``).exec(manual);
  return Object.entries(replacements).reduce(
    (all, [from, to]) => all.replaceAll(from, to),
    text.replace(/\b15s\b/g, "2s"),
  );
}

/** A site to be monitored, which can be stopped and started again. */
export async function website(address, answer = (_, response) => response.end("ok")) {
  const [host, port] = address.split(":");
  const site = createServer(answer);
  const listen = () => once(site.listen(Number(port), host), "listening");
  const stop = () => site.close().closeAllConnections();
  // Not sooner, or that would be one more outage.
  onTestFinished(stop);
  await listen();
  return { listen, stop };
}

/** Starts programs of the Prometheus family, with their files in this folder. */
export const launcherIn =
  (folder) =>
  (program, config, address, ...flags) =>
    start([program, `--config.file=${config}`, `--web.listen-address=${address}`, ...flags], { cwd: folder });
