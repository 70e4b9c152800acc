import { sql } from "drizzle-orm";
import { blob, index, integer, primaryKey, real, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import type { Actor, Role } from "../core/access/access.ts";
import type { ObjectiveSpec } from "../core/design/portion-objective.ts";
import type { Structure } from "../core/design/structure.ts";
import type { DeliveryOutcome } from "../core/events/delivery.ts";
import type { EventMessage, EventType } from "../core/events/event.ts";
import type { NotifierFormat } from "../core/events/notifier.ts";
import type { OutageCause } from "../core/evidence/outage-report.ts";
import type { RetractionTarget } from "../core/evidence/retraction.ts";
import { DEFAULT_HOLD_MS } from "../core/evidence/sample.ts";
import type { TenSecondRule } from "../core/evidence/ten-second-rule.ts";
import type { CreditTerms } from "../core/terms/credits/credit-terms.ts";
import type { TermsChange } from "../core/terms/dated-terms.ts";
import type { ExclusionReason } from "../core/terms/exclusion.ts";
import type { MonthlyIssue } from "../core/terms/monthly-issue.ts";
import type { Silence } from "../core/terms/portion.ts";
import type { Repeat } from "../core/terms/repeat.ts";
import type { SentHashes } from "../core/terms/resent-exclusion.ts";
import type { Schedule } from "../core/terms/schedule.ts";
import type { Label, SubjectKind } from "../core/terms/subject.ts";
import { DAY_MS } from "../core/units.ts";

// Times are milliseconds since 1970. Drizzle cannot say WITHOUT ROWID, so the migrations add it by hand:
// it saves an index entry, which D1 bills as a row, on every write.

const json = <T>(name: string) => text(name, { mode: "json" }).$type<T>();

const subjectColumns = () => ({
  key: text("key").primaryKey(),
  name: text("name"),
  objective: json<ObjectiveSpec>("objective"),
  schedule: json<Schedule>("schedule"),
  minOutageSeconds: real("min_outage_seconds"),
  credits: json<CreditTerms>("credits"),
  /** The terms' own columns hold up to the first of these. Null if there is none. */
  termChanges: json<TermsChange[]>("term_changes"),
  labels: json<Label[]>("labels").notNull().default([]),
  monthlyIssue: json<MonthlyIssue>("monthly_issue"),
  issueMonth: text("issue_month"),
  issueDueAt: integer("issue_due_at"),
  issueFault: text("issue_fault"),
  createdAt: integer("created_at").notNull(),
  archivedAt: integer("archived_at"),
  revision: text("revision"),
});

/** Only those that ask for monthly reports are in the index, so the others pay nothing for it. */
const HAS_ISSUE_DUE = sql.raw("issue_due_at is not null");

export const portions = sqliteTable(
  "portions",
  {
    ...subjectColumns(),
    holdMs: integer("hold_ms").notNull().default(DEFAULT_HOLD_MS),
    whenSilent: text("when_silent").$type<Silence>().notNull().default("UNKNOWN"),
    monitoredFrom: integer("monitored_from"),
    tenSecondRule: text("ten_second_rule").$type<TenSecondRule>().notNull().default("RETROACTIVE"),
  },
  (table) => [index("portions_by_issue_due").on(table.issueDueAt).where(HAS_ISSUE_DUE)],
);

export const services = sqliteTable(
  "services",
  {
    ...subjectColumns(),
    structure: json<Structure>("structure").notNull(),
    scope: text("scope").notNull(),
  },
  (table) => [index("services_by_issue_due").on(table.issueDueAt).where(HAS_ISSUE_DUE)],
);

/** The portions of all of a service's periods. The foreign key stops a race between setting it and deleting one. */
export const servicePortions = sqliteTable(
  "service_portions",
  {
    portion: text("portion")
      .notNull()
      .references(() => portions.key),
    service: text("service").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.portion, table.service] }),
    index("service_portions_by_service").on(table.service),
  ],
);

const blockColumns = () => ({
  portion: text("portion").notNull(),
  kind: integer("kind").notNull(),
  day: integer("day").notNull(),
  /** Ends in a hash of `data`, so that a repeat writes nothing and an id always means the same evidence. */
  id: text("id").notNull(),
  digest: text("digest").notNull(),
  data: blob("data").notNull(),
});

export const blocks = sqliteTable("blocks", blockColumns(), (table) => [
  primaryKey({ columns: [table.portion, table.kind, table.day, table.id] }),
]);

/** The samples of a request for many portions, until they are folded into blocks. docs/architecture.md has the layout. */
export const wideSamples = sqliteTable(
  "wide_samples",
  {
    bucket: integer("bucket").notNull(),
    /** The first day of the samples' UTC month. */
    month: integer("month").notNull(),
    /** A hash of `data`, so that a repeat writes nothing. */
    id: text("id").notNull(),
    receivedAt: integer("received_at").notNull(),
    lastTime: integer("last_time").notNull(),
    bytes: integer("bytes").notNull(),
    data: text("data").notNull(),
  },
  (table) => [primaryKey({ columns: [table.bucket, table.month, table.id] })],
);

/** A cache of what a closed month's samples say, for one hold. */
export const monthDigests = sqliteTable(
  "month_digests",
  {
    portion: text("portion").notNull(),
    month: integer("month").notNull(),
    holdMs: integer("hold_ms").notNull(),
    runs: text("runs").notNull(),
  },
  (table) => [primaryKey({ columns: [table.portion, table.month] })],
);

/** How far each piece of housekeeping has come. */
export const chores = sqliteTable("chores", {
  name: text("name").primaryKey(),
  state: json<unknown>("state").notNull(),
});

/** Outages that are open or last over a day have an index of their own, so that a report need not look far back. */
export const IS_OPEN_OR_OVER_A_DAY = sql.raw(`(ends_at is null or ends_at - starts_at > ${DAY_MS})`);

const outageColumns = () => ({
  portion: text("portion").notNull(),
  id: text("id").notNull(),
  start: integer("starts_at").notNull(),
  end: integer("ends_at"),
  lostFraction: real("lost_fraction").notNull(),
  cause: text("cause").$type<OutageCause>().notNull(),
  comment: text("comment"),
  /** A hash of the report as it was last sent, so that a repeat does not undo an operator's correction. */
  sentHash: text("sent_hash").notNull(),
  /** The same without its comment. Release 1.0.0 stored none. */
  sentFacts: text("sent_facts"),
  /** 1 if an operator wrote the comment. */
  ownComment: integer("own_comment"),
  recordedAt: integer("recorded_at").notNull(),
  recordedBy: json<Actor>("recorded_by").notNull(),
});

export const outageReports = sqliteTable("outage_reports", outageColumns(), (table) => [
  primaryKey({ columns: [table.portion, table.id] }),
  index("outage_reports_by_start").on(table.portion, table.start),
  index("long_outage_reports").on(table.portion, table.start).where(IS_OPEN_OR_OVER_A_DAY),
]);

/** All that was said of an outage report since an import or a retraction first touched it, so that it can be replayed. */
export const outageVersions = sqliteTable(
  "outage_versions",
  {
    ...outageColumns(),
    seq: integer("seq").notNull(),
    import: text("import"),
    /** Of a stretch of time. */
    retraction: text("retraction"),
    /** Of its import. It is set in its turn among the portion's actions, and the import's own mark at once. */
    importRetraction: text("import_retraction"),
  },
  (table) => [primaryKey({ columns: [table.portion, table.id, table.seq] })],
);

/** Keys between these two share every prefix that both have, so the two decide who reaches it. */
const keyRangeColumns = () => ({ firstKey: text("first_key").notNull(), lastKey: text("last_key").notNull() });

export const imports = sqliteTable(
  "imports",
  {
    /** Its blocks' ids start with this and a colon. */
    id: text("id").primaryKey(),
    name: text("name").notNull(),
    /** The sending key's. Each prefix has names of its own. */
    prefix: text("prefix").notNull(),
    /** A name that is used again after its retraction starts a new import. */
    generation: integer("generation").notNull(),
    ...keyRangeColumns(),
    start: integer("starts_at").notNull(),
    end: integer("ends_at").notNull(),
    samples: integer("samples").notNull(),
    seconds: integer("seconds").notNull(),
    outageReports: integer("outage_reports").notNull(),
    createdAt: integer("created_at").notNull(),
    createdBy: json<Actor>("created_by").notNull(),
    updatedAt: integer("updated_at").notNull(),
    retraction: text("retraction"),
  },
  (table) => [index("imports_by_name").on(table.name, table.prefix, table.generation)],
);

export const importPortions = sqliteTable(
  "import_portions",
  {
    import: text("import").notNull(),
    portion: text("portion").notNull(),
    start: integer("starts_at").notNull(),
    end: integer("ends_at").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.import, table.portion] }),
    index("imports_by_portion").on(table.portion, table.end),
  ],
);

/** A hash of each request of an import, so that a repeat is not counted twice. */
export const importParts = sqliteTable(
  "import_parts",
  { import: text("import").notNull(), hash: text("hash").notNull() },
  (table) => [primaryKey({ columns: [table.import, table.hash] })],
);

export const retractions = sqliteTable("retractions", {
  id: text("id").primaryKey(),
  target: json<RetractionTarget>("target").notNull(),
  ...keyRangeColumns(),
  comment: text("comment"),
  createdAt: integer("created_at").notNull(),
  createdBy: json<Actor>("created_by").notNull(),
  undoneAt: integer("undone_at"),
  undoneBy: json<Actor>("undone_by"),
});

/** The time from the first to the last of what a retraction holds of a portion; null for nothing. */
export const retractionPortions = sqliteTable(
  "retraction_portions",
  {
    retraction: text("retraction").notNull(),
    portion: text("portion").notNull(),
    start: integer("starts_at"),
    end: integer("ends_at"),
    /** When the last of it stopped saying anything, but for the portion's own hold. */
    heldUntil: integer("held_until"),
  },
  (table) => [
    primaryKey({ columns: [table.retraction, table.portion] }),
    index("retractions_by_portion").on(table.portion),
  ],
);

/** Retractions, their undoing and deletions that are on record but not yet carried out. `seq` is their row in the log. */
export const pendingActions = sqliteTable(
  "pending_actions",
  { portion: text("portion").notNull(), seq: integer("seq").notNull(), action: text("action").notNull() },
  (table) => [primaryKey({ columns: [table.portion, table.seq] })],
);

/** The last of those actions that was carried out on each portion's blocks, so that none is carried out twice. */
export const appliedActions = sqliteTable("applied_actions", {
  portion: text("portion").primaryKey(),
  seq: integer("seq").notNull(),
});

export const retractedBlocks = sqliteTable(
  "retracted_blocks",
  {
    ...blockColumns(),
    retraction: text("retraction").notNull(),
    /** A retraction of its import that came later, and keeps it out when the first is undone. */
    also: text("also"),
  },
  (table) => [primaryKey({ columns: [table.portion, table.retraction, table.kind, table.day, table.id] })],
);

export const exclusions = sqliteTable("exclusions", {
  id: text("id").primaryKey(),
  from: integer("starts_at").notNull(),
  to: integer("ends_at"),
  reason: text("reason").$type<ExclusionReason>().notNull(),
  comment: text("comment"),
  repeat: json<Repeat>("repeat"),
  createdAt: integer("created_at").notNull(),
  createdBy: json<Actor>("created_by").notNull(),
  updatedAt: integer("updated_at"),
  updatedBy: json<Actor>("updated_by"),
  deletedAt: integer("deleted_at"),
  deletedBy: json<Actor>("deleted_by"),
  /** Set if it came from a list, so that a repeat does not undo an operator's edit. */
  sentHashes: json<SentHashes>("sent_hashes"),
  revision: text("revision"),
});

export const exclusionTargets = sqliteTable(
  "exclusion_targets",
  {
    kind: text("kind").$type<SubjectKind>().notNull(),
    key: text("key").notNull(),
    /** The end of its last occurrence, or the last of all times, so that a report skips those that ended before it. */
    until: integer("until").notNull(),
    exclusion: text("exclusion").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.kind, table.key, table.until, table.exclusion] }),
    index("exclusion_targets_by_exclusion").on(table.exclusion),
  ],
);

/** Its rows are large, so it keeps its rowid. */
export const issuedReports = sqliteTable(
  "issued_reports",
  {
    id: text("id").primaryKey(),
    kind: text("kind").$type<SubjectKind>().notNull(),
    key: text("key").notNull(),
    scope: text("scope").notNull(),
    name: text("name"),
    comment: text("comment"),
    issuedAt: integer("issued_at").notNull(),
    issuedBy: json<Actor>("issued_by").notNull(),
    bytes: integer("bytes").notNull(),
    body: text("body").notNull(),
    supersedes: text("supersedes"),
  },
  (table) => [
    index("issued_reports_by_subject").on(table.kind, table.key, table.id),
    uniqueIndex("issued_reports_by_predecessor").on(table.supersedes).where(sql`supersedes is not null`),
  ],
);

export const apiKeys = sqliteTable("api_keys", {
  id: text("id").primaryKey(),
  name: text("name").notNull(),
  role: text("role").$type<Role>().notNull(),
  prefix: text("prefix").notNull(),
  tokenHash: text("token_hash").notNull(),
  /** Set if webhooks must be signed. It is encrypted under the token, which is not stored. */
  sealedSigningSecret: text("sealed_signing_secret"),
  createdAt: integer("created_at").notNull(),
  revokedAt: integer("revoked_at"),
});

/** The change log. No row is ever deleted, and only its bearing may be refined. */
export const changes = sqliteTable(
  "changes",
  {
    id: integer("id").primaryKey(),
    /** Made before the insert, so that a retry cannot log a change twice. */
    uid: text("uid").notNull().unique(),
    at: integer("at").notNull(),
    by: json<Actor>("by").notNull(),
    action: text("action").notNull(),
    kind: text("kind").$type<SubjectKind>(),
    key: text("key"),
    scope: text("scope").notNull(),
    /** The time whose figures it can alter; null for none. */
    start: integer("starts_at"),
    end: integer("ends_at"),
    before: json<object>("before"),
    after: json<object>("after"),
  },
  (table) => [index("changes_by_subject").on(table.kind, table.key)],
);

/** How many shards each year's blocks are spread over. It is fixed when the year is first used. */
export const shardYears = sqliteTable("shard_years", {
  year: integer("year").primaryKey(),
  shards: integer("shards").notNull(),
  createdAt: integer("created_at").notNull(),
});

/** The tables that a shard has too. */
export const SHARD_TABLES = [blocks, wideSamples, monthDigests, retractedBlocks, appliedActions];

/** Its secrets are not encrypted: a tick has no token to open them with, and a backup must work under any ADMIN_TOKEN. */
export const notifiers = sqliteTable("notifiers", {
  id: text("id").primaryKey(),
  url: text("url").notNull(),
  signingSecret: text("signing_secret").notNull(),
  format: text("format").$type<NotifierFormat>().notNull(),
  events: json<EventType[]>("events").notNull(),
  prefix: text("prefix").notNull(),
  reach: text("reach").notNull(),
  createdAt: integer("created_at").notNull(),
  disabledAt: integer("disabled_at"),
  /** Its outbox is its deliveries after `doneSeq`, up to `lastSeq`. */
  doneSeq: integer("done_seq").notNull(),
  lastSeq: integer("last_seq").notNull(),
  dropped: integer("dropped").notNull(),
  /** Nothing is sent before this: the time of a retry, or the end of a lease. */
  dueAt: integer("due_at").notNull(),
  /** Set while a tick is sending. */
  lease: text("lease"),
});

/** Each notifier's outbox, and before it the last of what has left it. */
export const deliveries = sqliteTable(
  "deliveries",
  {
    notifier: text("notifier").notNull(),
    seq: integer("seq").notNull(),
    webhookId: text("webhook_id").notNull(),
    scope: text("scope").notNull(),
    message: json<EventMessage>("message").notNull(),
    createdAt: integer("created_at").notNull(),
    attempts: integer("attempts").notNull().default(0),
    lastAttemptAt: integer("last_attempt_at"),
    lastOutcome: text("last_outcome").$type<DeliveryOutcome>(),
  },
  (table) => [primaryKey({ columns: [table.notifier, table.seq] })],
);

/** What notifiers were last told of a portion or service. One to which nothing has happened has no row. */
export const watchStates = sqliteTable(
  "watch_states",
  {
    kind: text("kind").$type<SubjectKind>().notNull(),
    key: text("key").notNull(),
    revision: text("revision").notNull(),
    state: text("state").notNull(),
  },
  (table) => [primaryKey({ columns: [table.kind, table.key] })],
);
