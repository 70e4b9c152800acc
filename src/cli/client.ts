import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { SECOND_MS } from "../core/units.ts";
import type { Receipt } from "../http/evidence/receive.ts";
import type { Rejection } from "../ingest/upload.ts";
import { signatureOf } from "../store/access/secrets.ts";
import { errorCode, Failure } from "./failure.ts";

/** The server's answer to a request that it will never take. */
export class Refused extends Failure {
  readonly rejected: Rejection[];
  /** Set only if Nineline itself refused, and not something on the way. */
  readonly code: string | undefined;

  constructor(message: string, rejected: Rejection[] = [], code?: string) {
    super(message);
    this.code = code;
    this.rejected = rejected;
  }
}

const ATTEMPTS = 5;
const FIRST_DELAY_MS = 250;
const MAX_DELAY_MS = 60_000;
const TIMEOUT_MS = 120_000;

/** Talks to a Nineline server. Evidence can be sent twice without harm, so whatever may pass is tried again. */
export class Client {
  readonly #url: string;
  readonly #token: string;
  readonly #signingSecret: string | undefined;
  #attempts = ATTEMPTS;

  constructor(url: string, token: string, signingSecret?: string) {
    this.#url = url.replace(/\/+$/, "");
    this.#token = token;
    this.#signingSecret = signingSecret;
  }

  /** For what can do without an answer. */
  withoutRetries(): Client {
    const client = new Client(this.#url, this.#token, this.#signingSecret);
    client.#attempts = 1;
    return client;
  }

  /** The receipt for a body posted to a webhook. */
  async send(webhook: string, body: string | Buffer<ArrayBuffer>): Promise<Receipt> {
    const receipt = (await this.post(`/webhooks/${webhook}`, body)) as Receipt | null;
    if (typeof receipt?.accepted === "number") return receipt;
    throw new Refused(`${this.#url} did not answer with a receipt. Is it a Nineline server?`);
  }

  /** The value of the one root field. */
  async graphql<Value>(query: string, variables: object = {}): Promise<Value> {
    type Problems = { message: string }[] | undefined;
    const answer = await this.post("/graphql", JSON.stringify({ query, variables }));
    const { data, errors } = answer as { data?: Record<string, Value & { userErrors: Problems }>; errors: Problems };
    const [value] = Object.values(data ?? {});
    const problem = errors?.[0] ?? value?.userErrors?.[0];
    if (problem) throw new Refused(problem.message);
    return value as Value;
  }

  /** The headers for one try. Each is signed afresh, as the tries may outlast a signature's five minutes. */
  #headers(id: string, body: string | Buffer): Record<string, string> {
    const headers = { Authorization: `Bearer ${this.#token}`, "Content-Type": "application/json" };
    if (!this.#signingSecret) return headers;
    const timestamp = String(Math.floor(Date.now() / SECOND_MS));
    const signature = signatureOf(this.#signingSecret, id, timestamp, [Buffer.from(body)]);
    return { ...headers, "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": signature };
  }

  /** The answer's JSON. */
  async post(path: string, body: string | Buffer<ArrayBuffer>): Promise<unknown> {
    const id = randomUUID();
    for (let attempt = 1; ; attempt++) {
      const headers = this.#headers(id, body);
      let trouble: string;
      let delayMs = FIRST_DELAY_MS * 2 ** (attempt - 1);
      try {
        const signal = AbortSignal.timeout(TIMEOUT_MS);
        const response = await fetch(this.#url + path, { method: "POST", headers, body, signal, redirect: "manual" });
        const answer = parseOrNull(await response.text());
        if (response.ok) return answer;
        trouble = `answered ${response.status}${answer?.detail ? `: ${answer.detail}` : "."}`;
        if (response.status < 500 && response.status !== 429)
          throw new Refused(`${this.#url} ${trouble}`, answer?.rejected, answer?.code);
        delayMs = Math.max(delayMs, 1000 * Number(response.headers.get("Retry-After")) || 0);
      } catch (error) {
        if (error instanceof Refused) throw error;
        trouble = `cannot be reached (${errorCode((error as Error).cause ?? (error as Error).name)}). Is it running?`;
      }
      if (attempt === this.#attempts)
        throw new Failure(`${attempt > 1 ? `After ${attempt} tries, ` : ""}${this.#url} ${trouble}`);
      await sleep(Math.min(delayMs, MAX_DELAY_MS));
    }
  }
}

function parseOrNull(text: string): { detail?: string; code?: string; rejected?: Rejection[] } | null {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
