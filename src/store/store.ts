import type { WorkMeter } from "../core/work-meter.ts";
import type { Database } from "./database.ts";

/** What one request reads and writes through. */
export interface Store {
  db: Database;
  /** One instant for the whole request, so that its reports agree with each other. */
  now: number;
  meter: WorkMeter;
  /** Runs housekeeping without holding up the answer. A failure is logged and harms nothing. */
  later(task: () => Promise<void>): void;
}

/** Units of work for what is read. They are set by the memory that each takes as much as by its time. */
export const WORK = { query: 300_000, row: 1200, wideRow: 5000, digestByte: 8, packedByte: 30, run: 250 } as const;
