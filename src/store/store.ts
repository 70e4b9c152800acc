import type { Actor } from "../core/access/access.ts";
import type { WorkMeter } from "../core/work-meter.ts";
import type { Database } from "./database.ts";
import type { ShardStub } from "./evidence/homes/tasks.ts";

/** What one request reads and writes through. */
export interface Store extends BlockStore {
  /** Who the change log names. */
  actor: Actor;
  shards: ShardSettings;
  /** Whether a notifier may have a URL that is not public https. */
  allowsPrivateNotifiers: boolean;
}

export interface ShardSettings {
  /** The setting SHARDS; null if it is not set. */
  count: number | null;
  /** Gives the Durable Object of a name. */
  stubOf(name: string): ShardStub;
}

/** What the code for blocks needs, which runs alike on D1 and inside a shard. */
export interface BlockStore {
  db: Database;
  /** One instant for the whole request, so that its reports agree with each other. */
  now: number;
  meter: WorkMeter;
  /** Runs housekeeping without holding up the answer. A failure is logged and harms nothing. */
  later(task: () => Promise<void>): void;
}
