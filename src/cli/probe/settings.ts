import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { parse } from "smol-toml";
import { z } from "zod";
import { checkRange } from "../../core/checks.ts";
import { LIMITS } from "../../core/limits.ts";
import { SETUP_OUTAGE_THRESHOLD } from "../../core/standards/x137.ts";
import type { Sprt } from "../../core/testing/sprt.ts";
import { designSprt, fewestAttemptsFor } from "../../core/testing/sprt.ts";
import { SECOND_MS } from "../../core/units.ts";
import { UNMETERED } from "../../core/work-meter.ts";
import { validate } from "../../ingest/validate.ts";
import type { ServerFlags } from "../connect.ts";
import { errorCode, Failure } from "../failure.ts";
import { DEFAULT_URL } from "../settings.ts";
import { readPlan } from "./rounds.ts";
import type { Target } from "./target.ts";
import { readTargets, splitPair } from "./target.ts";

const CONFIG = z
  .strictObject({
    url: z.string(),
    every: z.number(),
    timeout: z.number(),
    z: z.number(),
    error: z.number(),
    plan: z.string(),
    spool: z.string(),
    "spool-limit": z.number(),
    targets: z.record(z.string(), z.string("it must be an address; put a key that has a dot in quotes")),
  })
  .partial();

export type Flags = Omit<z.infer<typeof CONFIG>, "targets" | "spool-limit"> & {
  config?: string;
  spoolLimit?: number;
  data: string;
};

export const DEFAULTS = { url: DEFAULT_URL, every: 60, z: 0.3, error: 0.01, spoolLimit: 1_000_000 };
const USUAL_TIMEOUT_MS = 5 * SECOND_MS;

/** How each test is run. */
export interface Method {
  sprt: Sprt;
  periodMs: number;
  timeoutMs: number;
}

export interface Settings extends Method, ServerFlags {
  targets: Target[];
  /** The times of a sampling plan, if one is followed. */
  plan?: number[];
  spool: string;
  spoolLimit: number;
}

/** The settings from the command line, else from the file, else the defaults. Targets come from both. */
export function readSettings(pairs: readonly string[], flags: Flags): Settings {
  const { targets = {}, ...config } = flags.config === undefined ? {} : readConfig(flags.config);
  const given = { ...DEFAULTS, spool: join(flags.data, "spool"), ...config, ...flags };
  const method = readMethod(given);
  return {
    ...given,
    ...method,
    targets: readTargets([...Object.entries(targets), ...pairs.map(splitPair)]),
    plan: given.plan === undefined ? undefined : readFile(given.plan, (text) => readPlan(text, method.periodMs)),
    spoolLimit: checkRange("--spool-limit", given.spoolLimit, { atLeast: 1, whole: true }),
  };
}

function readMethod({ z, error, every, timeout }: typeof DEFAULTS & Flags): Method {
  const sprt = designSprt({ z, error, threshold: SETUP_OUTAGE_THRESHOLD, boundary: "INCLUSIVE" });
  const periodMs = Math.round(checkRange("--every", every, { atLeast: 1, atMost: 86_400 }) * SECOND_MS);
  const attempts = Math.max(
    ...(["AVAILABLE", "UNAVAILABLE"] as const).map((each) => fewestAttemptsFor(sprt, each, UNMETERED)),
  );
  const timeoutMs =
    timeout === undefined
      ? Math.max(1, Math.min(USUAL_TIMEOUT_MS, Math.floor(periodMs / (2 * attempts))))
      : Math.round(checkRange("--timeout", timeout, { atLeast: 0.001, atMost: 600 }) * SECOND_MS);
  // Or a link that drops everything would be unknown, and never down. Looking up a name may take one timeout too.
  if ((attempts + 1) * timeoutMs < periodMs && attempts <= LIMITS.listItems) return { sprt, periodMs, timeoutMs };
  throw new Failure(
    `A decision can take ${attempts} attempts of ${timeoutMs / SECOND_MS} s and a look-up, which do not fit in ${every} s. ` +
      "Raise --every or --error, or lower --timeout or --z.",
  );
}

function readConfig(path: string): Partial<Flags> & { targets?: Record<string, string> } {
  const { "spool-limit": spoolLimit, ...config } = readFile(path, (text) => validate(CONFIG, parse(text)));
  for (const name of ["plan", "spool"] as const) {
    if (config[name] !== undefined) config[name] = resolve(dirname(path), config[name]);
  }
  return { ...config, ...(spoolLimit !== undefined && { spoolLimit }) };
}

function readFile<Value>(path: string, read: (text: string) => Value): Value {
  try {
    return read(readFileSync(path, "utf8"));
  } catch (error) {
    const why = errorCode(error) === "ENOENT" ? "there is no such file." : (error as Error).message;
    throw new Failure(`Cannot read ${path}: ${why}`);
  }
}
