import type { InputFieldBuilder } from "@pothos/core";
import { requireRole } from "../../core/access/access.ts";
import { narrowPrefix } from "../../core/access/reach.ts";
import { notNull, withChanges } from "../../core/checks.ts";
import { type OutageReportInput as Given, readOutageReport } from "../../core/evidence/outage-report.ts";
import { normaliseKey, normalisePrefix } from "../../core/key.ts";
import { decodeIdOf } from "../../core/public-ids.ts";
import { quote, Refusal, within } from "../../core/refusal.ts";
import { faultLogWindow, logInaccessibility } from "../../core/reports/fault-log.ts";
import { formatTime } from "../../core/time/instants.ts";
import { readWindow } from "../../core/time/window.ts";
import { correctOutageReport, deleteOutageReport } from "../../store/evidence/outages/corrections.ts";
import {
  findOutageReport,
  listOpenOutageReports,
  listOutageReports,
  type StoredOutageReport,
} from "../../store/evidence/outages/outage-reports.ts";
import type { PageRequest } from "../../store/paging.ts";
import { loadFaultLogs } from "../../store/reports/fault-logs.ts";
import { builder, describedEnum, type SchemaTypes } from "../builder.ts";
import { windowArgs } from "../common.ts";
import { connectionOf, foreignPosition, pageArgs } from "../connections.ts";
import { batched, type Context, reachableKey } from "../context.ts";
import { ExchangeType, exchangeArgs } from "../design/exchanges.ts";
import { attempt, deletionPayloadOf, payloadOf } from "../payloads.ts";
import { ActorType, PortionType } from "../terms/subjects.ts";
import { IngestPayloadType, ingestList } from "./ingest.ts";

const CauseEnum = describedEnum("OutageCause", "E.550 counts only FAULT. Availability counts all, unless excluded.", {
  FAULT: "A failure of the portion itself.",
  PLANNED: "Planned work.",
  MAINTENANCE_DAMAGE: "Damage done during maintenance.",
  EXTERNAL: "A cause outside the portion.",
});

const MEANINGS = {
  start: "When it began.",
  end: "When it ended; null while it is open.",
  lostFraction: "The share of traffic lost, from 0 to 1. Only 1 makes the portion unavailable.",
  cause: "Why it happened.",
  comment: "For people.",
};

/** A key holds no line end, so one can part the two. */
function findByNodeId(id: string, context: Context, role: "READ" | "ADMIN") {
  const [portion = "", own = ""] = id.split("\n");
  return findOutageReport(context.store, reachableKey(context, role, portion, "id"), own);
}

const OutageReportType = builder.objectRef<StoredOutageReport>("OutageReport");

builder.node(OutageReportType, {
  description: "An outage as a sender or an operator reported it.",
  id: { resolve: (report) => `${report.portion}\n${report.id}` },
  loadWithoutCache: (id, context) => findByNodeId(id, context, "READ"),
  fields: (t) => ({
    portionKey: t.exposeString("portion", { description: "The portion that it is about." }),
    senderId: t.exposeString("id", { description: "The `id` that it was sent with; by default its start." }),
    start: t.expose("start", { type: "DateTime", description: MEANINGS.start }),
    end: t.field({
      type: "DateTime",
      nullable: true,
      description: MEANINGS.end,
      resolve: (report) => report.end ?? report.inferredEnd,
    }),
    endInferred: t.boolean({
      description: "Whether its own end never came, so that `end` is when the same alert fired again.",
      resolve: (report) => report.inferredEnd !== null,
    }),
    lostFraction: t.exposeFloat("lostFraction", { description: MEANINGS.lostFraction }),
    cause: t.expose("cause", { type: CauseEnum, description: MEANINGS.cause }),
    comment: t.exposeString("comment", { nullable: true, description: MEANINGS.comment }),
    recordedAt: t.expose("recordedAt", { type: "DateTime", description: "When it was stored or last changed." }),
    recordedBy: t.expose("recordedBy", { type: ActorType, description: "By which key." }),
  }),
});

const reportList = connectionOf(OutageReportType, (report) => `${report.portion}\n${report.start}\n${report.id}`);

function readPosition({ after, limit }: PageRequest) {
  const [, portion, start, id = ""] = /^([^\n]+)\n(\d{1,15})\n(.+)$/s.exec(after) ?? [];
  if (after && !portion) throw foreignPosition(after);
  return { after: portion ? { portion, start: Number(start), id } : null, limit };
}

builder.queryField("openOutageReports", (t) =>
  t.field({
    type: reportList.type,
    description: "The outages of all portions that have no end yet, which may have been lost.",
    args: {
      keyPrefix: t.arg.string({ description: "Only of portions whose keys start with this." }),
      ...pageArgs(t.arg),
    },
    resolve(_, args, { caller, store }) {
      const prefix = narrowPrefix(requireRole(caller, "READ"), normalisePrefix("keyPrefix", args.keyPrefix ?? ""));
      return reportList.page(args, (page) => listOpenOutageReports(store, prefix, readPosition(page)));
    },
  }),
);

const loadFaultLog = batched(loadFaultLogs);

builder.objectFields(PortionType, (t) => ({
  outageReports: t.field({
    type: reportList.type,
    description: "The stored outage reports, in order of their starts.",
    args: {
      from: t.arg({ type: "DateTime", description: "Only those that end after this, or are open." }),
      to: t.arg({ type: "DateTime", description: "Only those that start before this." }),
      open: t.arg.boolean({ description: "Only open ones, or only closed ones." }),
      ...pageArgs(t.arg),
    },
    resolve: (portion, args, { store }) =>
      reportList.page(args, (page) => listOutageReports(store, portion.key, args, readPosition(page))),
  }),
  exchangeInaccessibility: t.field({
    type: ExchangeType,
    description: "E.550 from the outage reports with the cause FAULT, outside excluded time, scaled to a year.",
    args: { ...windowArgs(t.arg), ...exchangeArgs(t.arg) },
    async resolve(portion, args, { store }) {
      const window = readWindow(args);
      const log = await loadFaultLog(store, portion, faultLogWindow(window, args, store.now));
      return logInaccessibility(log, window, args, store);
    },
  }),
}));

function optionalFields(t: InputFieldBuilder<SchemaTypes, "InputObject">) {
  return {
    end: t.field({ type: "DateTime", description: MEANINGS.end }),
    lostFraction: t.float({ description: MEANINGS.lostFraction }),
    cause: t.field({ type: CauseEnum, description: MEANINGS.cause }),
    comment: t.string({ description: MEANINGS.comment }),
  };
}

const OutageReportInput = builder.inputType("OutageReportInput", {
  description: "An outage. By default it is open, loses all traffic and is a FAULT.",
  fields: (t) => ({
    portion: t.string({ required: true, description: "A new key creates a portion with `whenSilent: AVAILABLE`." }),
    id: t.string({ description: "Names the outage within its portion; by default its start." }),
    start: t.field({ type: "DateTime", required: true, description: MEANINGS.start }),
    ...optionalFields(t),
  }),
});

const CorrectionInput = builder.inputType("OutageReportCorrectionInput", {
  description: "A field that is left out keeps its value. A null `end` opens the outage again.",
  fields: (t) => ({ start: t.field({ type: "DateTime", description: MEANINGS.start }), ...optionalFields(t) }),
});

async function requireReport(id: string, context: Context): Promise<StoredOutageReport> {
  requireRole(context.caller, "ADMIN");
  const report = await findByNodeId(decodeIdOf("OutageReport", id), context, "ADMIN");
  if (report) return report;
  throw new Refusal("NOT_FOUND", `there is no outage report ${quote(id)}.`, ["id"]);
}

async function replace(old: StoredOutageReport, changed: Given, field: string[], { store }: Context) {
  const report = within(field, () => readOutageReport(changed, store.now));
  return (await correctOutageReport(store, old, report)) ?? null;
}

builder.mutationFields((t) => {
  const id = t.arg.id({ required: true, description: "The OutageReport's `id`, not its `senderId`." });
  return {
    outageReportsIngest: t.field({
      type: IngestPayloadType,
      description: "Stores all or none. A closed report beats an open one, and corrects a closed one. Needs INGEST.",
      args: { outageReports: t.arg({ type: [OutageReportInput], required: true, description: "For any portions." }) },
      resolve: (_, { outageReports }, { caller, store }) =>
        ingestList(store, requireRole(caller, "INGEST"), "outageReports", outageReports, (input, sink) => {
          sink.addOutage(normaliseKey("portion", input.portion), readOutageReport(input, store.now));
        }),
    }),
    outageReportCorrect: t.field({
      type: payloadOf("outageReportCorrect", "outageReport", OutageReportType),
      description: "Mends an outage report that is wrong. To set true downtime aside, use an exclusion. Needs ADMIN.",
      args: { id, input: t.arg({ type: CorrectionInput, required: true, description: "The changes." }) },
      resolve: (_, { id, input }, context) =>
        attempt(async () => {
          const old = await requireReport(id, context);
          for (const field of ["start", "lostFraction", "cause"] as const)
            within(["input"], () => notNull(field, input[field]));
          return replace(old, { ...withChanges(old, input), start: input.start ?? old.start }, ["input"], context);
        }),
    }),
    outageReportClose: t.field({
      type: payloadOf("outageReportClose", "outageReport", OutageReportType),
      description: "Ends an open outage whose end was lost. Needs ADMIN.",
      args: {
        id,
        end: t.arg({ type: "DateTime", description: "When it ended; by default its inferred end, else now." }),
      },
      resolve: (_, { id, end }, context) =>
        attempt(async () => {
          const old = await requireReport(id, context);
          if (old.end === null)
            return replace(old, { ...old, end: end ?? old.inferredEnd ?? context.store.now }, [], context);
          if (old.end === (end ?? old.end)) return old;
          throw new Refusal("CONFLICT", `it already ended at ${formatTime(old.end)}. Use outageReportCorrect.`, [
            "end",
          ]);
        }),
    }),
    outageReportDelete: t.field({
      type: deletionPayloadOf("outageReportDelete", "deletedId"),
      description: "Deletes an outage report. If its sender repeats it, it comes back. Needs ADMIN.",
      args: { id },
      resolve: (_, { id }, context) =>
        attempt(async () => {
          const report = await requireReport(id, context);
          await deleteOutageReport(context.store, report);
          return id;
        }),
    }),
  };
});
