import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "smol-toml";

/** The package's folder. */
export const ROOT = join(import.meta.dirname, "../..");

interface Wrangler {
  compatibility_date: string;
  ratelimits?: { simple: { limit: number } }[];
}

// A local server runs as a deployed one would, so it takes its settings from the same file.
const wrangler = parse(readFileSync(join(ROOT, "wrangler.toml"), "utf8")) as unknown as Wrangler;

export const DEFAULT_PORT = 8787;
export const DEFAULT_URL = `http://127.0.0.1:${DEFAULT_PORT}`;
export const COMPATIBILITY_DATE = wrangler.compatibility_date;
export const DEFAULT_RATE_LIMIT = wrangler.ratelimits?.[0]?.simple.limit ?? 0;
