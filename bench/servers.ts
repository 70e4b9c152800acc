import { execSync } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { Agent, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { workerScript } from "../src/build/worker-script.ts";
import { type LocalSettings, startLocalServer } from "../src/cli/local-server.ts";
import { ROOT } from "../src/cli/settings.ts";

const ADMIN_TOKEN = "benchmark";
const RELEASE_1_0_0 = "fb0859b";
// Release 1.0.0 would log every request.
process.env.LOG_LEVEL = "warn";
const scratch = mkdtempSync(join(tmpdir(), "nineline-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const newFolder = () => mkdtempSync(join(scratch, "data-"));

/** Idle connections are dropped before a server would drop them. */
const agent = new Agent({ keepAlive: true, timeout: 2000 });

/** Node's fetch would take as long as the quickest answers, and hide the differences. */
export function post<Answer>(
  url: string,
  body: string | Buffer,
  headers: Record<string, string> = {},
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const sending = request(url, { method: "POST", agent, headers }, (response) => {
      const chunks: Buffer[] = [];
      response.on("data", (chunk) => chunks.push(chunk));
      response.on("end", () => {
        const text = Buffer.concat(chunks).toString();
        if (response.statusCode === 200 || response.statusCode === 204) resolve(JSON.parse(text || "null"));
        else reject(new Error(`${url} answered ${response.statusCode}: ${text.slice(0, 300)}`));
      });
    });
    sending.on("error", reject).end(body);
  });
}

export type Nineline = Awaited<ReturnType<typeof startNineline>>;

/** The built Worker, with an INGEST and a READ key as probes and clients would have. */
export async function startNineline(settings: Partial<LocalSettings> = {}) {
  const usual = { data: newFolder(), adminToken: ADMIN_TOKEN, rateLimit: 0 };
  const { url, stop, tick } = await startLocalServer({ ...usual, ...settings });
  const as = (token: string | null) => ({
    "Content-Type": "application/json",
    ...(token && { Authorization: `Bearer ${token}` }),
  });
  async function ask<Value>(token: string | null, query: string, variables = {}): Promise<Value> {
    const body = JSON.stringify({ query, variables });
    const { data, errors } = await post<{ data: object; errors?: unknown[] }>(`${url}/graphql`, body, as(token));
    if (errors) throw new Error(JSON.stringify(errors[0]));
    return Object.values(data)[0];
  }
  const keyFor = async (role: string) =>
    (
      await ask<{ token: string }>(
        ADMIN_TOKEN,
        `mutation { apiKeyCreate(input: { name: "b", role: ${role} }) { token } }`,
      )
    ).token;
  const [ingest, read] = [await keyFor("INGEST"), await keyFor("READ")];
  return {
    url,
    ingestKey: ingest,
    stop,
    tick,
    send: (webhook: string, body: string | Buffer) =>
      post<{ accepted: number }>(`${url}/webhooks/${webhook}`, body, as(ingest)),
    query: <Value>(query: string, variables = {}) => ask<Value>(read, query, variables),
    administer: <Value>(query: string) => ask<Value>(ADMIN_TOKEN, query),
    calculate: <Value>(query: string, variables = {}) => ask<Value>(null, query, variables),
  };
}

export async function startPlainWorker() {
  const entryPoints = [join(import.meta.dirname, "plain-worker.ts")];
  const script = buildSync({ entryPoints, bundle: true, format: "esm", write: false }).outputFiles[0]?.text;
  const server = await startLocalServer({ data: newFolder(), adminToken: ADMIN_TOKEN, rateLimit: 0, script });
  await post(`${server.url}/create`, "");
  return server;
}

/** Release 1.0.0, built from the repository's history with today's libraries. */
export async function startFirstRelease(): Promise<Nineline> {
  const folder = newFolder();
  execSync(`git archive ${RELEASE_1_0_0} src | tar -x -C "${folder}"`, { cwd: ROOT });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  return startNineline({ script: await workerScript(pathToFileURL(join(folder, "src/worker.ts"))) });
}

/** Caps V8's heap in the servers that `start` starts, since local Workers have no memory limit and no gauge. */
export async function withHeap<Result>(megabytes: number, start: () => Promise<Result>): Promise<Result> {
  process.env.MINIFLARE_WORKERD_V8_FLAGS = `--max-old-space-size=${megabytes} --max-semi-space-size=2`;
  return start().finally(() => delete process.env.MINIFLARE_WORKERD_V8_FLAGS);
}
