import { blob, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { Role } from "../core/access.ts";
import type { ObjectiveSpec } from "../core/design/portion-objective.ts";
import type { Silence } from "../core/monitoring/portion.ts";
import { DEFAULT_HOLD_MS } from "../core/monitoring/sample.ts";

// Times are milliseconds since 1970. Drizzle cannot say WITHOUT ROWID, so the migrations add it by hand:
// it saves an index entry, which D1 bills as a row, on every write.

const subjectColumns = () => ({
  key: text("key").primaryKey(),
  name: text("name"),
  objective: text("objective", { mode: "json" }).$type<ObjectiveSpec>(),
  createdAt: integer("created_at").notNull(),
});

export const portions = sqliteTable("portions", {
  ...subjectColumns(),
  holdMs: integer("hold_ms").notNull().default(DEFAULT_HOLD_MS),
  whenSilent: text("when_silent").$type<Silence>().notNull().default("UNKNOWN"),
  monitoredFrom: integer("monitored_from"),
});

export const blocks = sqliteTable(
  "blocks",
  {
    portion: text("portion").notNull(),
    kind: integer("kind").notNull(),
    day: integer("day").notNull(),
    /** A hash of `data`, so that a repeat writes nothing and an id always means the same evidence. */
    id: text("id").notNull(),
    digest: text("digest").notNull(),
    data: blob("data").notNull(),
  },
  (table) => [primaryKey({ columns: [table.portion, table.kind, table.day, table.id] })],
);

export const apiKeys = sqliteTable("api_keys", {
  id: text("id").primaryKey(),
  name: text("name").notNull(),
  role: text("role").$type<Role>().notNull(),
  prefix: text("prefix").notNull(),
  tokenHash: text("token_hash").notNull(),
  createdAt: integer("created_at").notNull(),
  revokedAt: integer("revoked_at"),
});
