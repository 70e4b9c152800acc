import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, expect, vi } from "vitest";

export const ROOT = join(import.meta.dirname, "../..");
export const NINELINE = [process.execPath, join(ROOT, "dist/nineline.js")];
export const TOKEN = "system-test-token";

const [started, folders] = [[], []];

afterAll(async () => {
  await Promise.all(started.map((each) => each.stop("SIGKILL")));
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** An empty folder, removed after the file's tests. */
export function newFolder() {
  folders.push(mkdtempSync(join(tmpdir(), "nineline-test-")));
  return folders.at(-1);
}

/** As a user's shell has it: with the machine's own Node, and nothing of this checkout. */
export const USERS_PATH = process.env.PATH.split(delimiter)
  .filter((each) => !each.includes("node_modules"))
  .join(delimiter);

/** A loopback port that is free for now. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A running command, in a process group of its own so that `stop` reaches what it starts and nothing else. */
export function start([command, ...args], { env, ...options } = {}) {
  const child = spawn(command, args, {
    detached: true,
    env: { ...process.env, ADMIN_TOKEN: TOKEN, ...env },
    ...options,
  });
  const running = {
    output: "",
    pid: child.pid,
    stdin: child.stdin,
    exited: once(child, "close").then(([code]) => code),
    async stop(signal = "SIGTERM") {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, signal);
      await running.exited;
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      running.output += text;
    });
  }
  started.push(running);
  return running;
}

/** A command's exit code and output, once it has ended. */
export async function run(command, options) {
  const running = start(command, options);
  running.stdin.end(options?.input);
  return { code: await running.exited, output: running.output };
}

/** What `check` returns once it stops throwing. */
export const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 200 });

/** A server that is ready, with ways to post to it and query it as the admin. */
export async function serve({ command = [...NINELINE, "serve"], data = newFolder(), flags = [], ...options } = {}) {
  const running = start([...command, "--port", "0", "--data", data, ...flags], options);
  await eventually(() => expect(running.output).toContain("Admin token"));
  const [url] = /http:\/\/127\.0\.0\.\d:\d+/.exec(running.output);
  const post = (path, body) =>
    fetch(url + path, {
      method: "POST",
      headers: { Authorization: `Bearer ${TOKEN}`, "Content-Type": "application/json" },
      body: JSON.stringify(body),
    });
  async function gql(query) {
    const { data, errors } = await (await post("/graphql", { query })).json();
    expect(errors).toBeUndefined();
    return Object.values(data)[0];
  }
  return Object.assign(running, { url, data, post, gql });
}
