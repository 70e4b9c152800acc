import type { Actor } from "../core/access/access.ts";
import type { WorkMeter } from "../core/work-meter.ts";
import type { Database } from "./database.ts";

/** What one request reads and writes through. */
export interface Store {
  db: Database;
  /** One instant for the whole request, so that its reports agree with each other. */
  now: number;
  /** Who the change log names. */
  actor: Actor;
  meter: WorkMeter;
  /** Runs housekeeping without holding up the answer. A failure is logged and harms nothing. */
  later(task: () => Promise<void>): void;
}
