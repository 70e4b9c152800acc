import { requireRole } from "../../core/access/access.ts";
import { reaches, requireReach, requireScope } from "../../core/access/reach.ts";
import { checkText } from "../../core/checks.ts";
import { LIMITS } from "../../core/limits.ts";
import { decodeIdOf } from "../../core/public-ids.ts";
import { badInput, within } from "../../core/refusal.ts";
import { BASIS_MISSING } from "../../core/reports/issued-basis.ts";
import { formatTime } from "../../core/time/instants.ts";
import { readWindow } from "../../core/time/window.ts";
import { readSubjectChoice } from "../../store/access/reachable.ts";
import { issueReport } from "../../store/reports/issue.ts";
import {
  changesBearingOn,
  findIssuedReport,
  findSuccessors,
  listIssuedReports,
  loadFrozenReports,
  reviewIssuedReport,
  type StoredIssuedReport,
} from "../../store/reports/issued-reports.ts";
import { builder } from "../builder.ts";
import { NOTES } from "../common.ts";
import { connectionOf, pageArgs } from "../connections.ts";
import { batched, type Context } from "../context.ts";
import { changeList, changePage } from "../events/changes.ts";
import { attempt, payloadOf } from "../payloads.ts";
import { ActorType, subjectKeyFields } from "../terms/subjects.ts";
import { IssuedBasisType } from "./issued-basis.ts";
import { ReportType } from "./reports.ts";

async function readIssuedReport(id: string, { caller, store }: Context) {
  const access = requireRole(caller, "READ");
  const issued = await findIssuedReport(store, id);
  return issued && requireScope(access, issued);
}

function ifReached(issued: StoredIssuedReport | undefined, { caller }: Context) {
  return issued && reaches(requireRole(caller, "READ"), issued.scope) ? issued : null;
}

const loadSuccessor = batched(findSuccessors);
const loadFrozen = batched(loadFrozenReports);
const reviews = new WeakMap<StoredIssuedReport, ReturnType<typeof reviewIssuedReport>>();

/** Three fields share one review. */
function reviewOf(issued: StoredIssuedReport, { caller, store }: Context) {
  const review =
    reviews.get(issued) ??
    loadFrozen(store, issued, null).then(({ report }) =>
      reviewIssuedReport(store, requireRole(caller, "READ"), issued, report),
    );
  reviews.set(issued, review);
  return review;
}

const GONE = "Null if the portion or service is gone, or is now beyond the caller's key.";
const IssuedReportType = builder.objectRef<StoredIssuedReport>("IssuedReport");

builder.node(IssuedReportType, {
  description: "A report that was frozen with its objective, exclusions and outages. It never changes.",
  id: { resolve: (issued) => issued.id },
  loadWithoutCache: readIssuedReport,
  fields: (t) => ({
    ...subjectKeyFields(t),
    name: t.exposeString("name", { nullable: true, description: "The portion's or service's name at the time." }),
    comment: t.exposeString("comment", { nullable: true, description: "As given when it was issued." }),
    issuedAt: t.expose("issuedAt", { type: "DateTime", description: "When it was frozen." }),
    issuedBy: t.expose("issuedBy", { type: ActorType, description: "By which key." }),
    pagePath: t.string({ description: "Where its page is on this server.", resolve: ({ id }) => `/issued/${id}` }),
    report: t.field({
      type: ReportType,
      description: "The report as it was issued.",
      resolve: async (issued, _, { store }) => (await loadFrozen(store, issued, null)).report,
    }),
    basis: t.field({
      type: IssuedBasisType,
      nullable: true,
      description: "What it was worked out from. Null if release 1.0.0 issued it.",
      resolve: async (issued, _, { store }) => (await loadFrozen(store, issued, null)).basis,
    }),
    notes: t.field({
      ...NOTES,
      resolve: async (issued, _, { store }) => ((await loadFrozen(store, issued, null)).basis ? [] : [BASIS_MISSING]),
    }),
    supersedes: t.field({
      type: IssuedReportType,
      nullable: true,
      description: "The report that it replaced, if the caller's key reaches that.",
      resolve: async ({ supersedes }, _, context) =>
        ifReached(supersedes ? await findIssuedReport(context.store, supersedes) : undefined, context),
    }),
    supersededBy: t.field({
      type: IssuedReportType,
      nullable: true,
      description: "The report that replaced it, if the caller's key reaches that.",
      resolve: async ({ id }, _, context) => ifReached(await loadSuccessor(context.store, id, null), context),
    }),
    changes: t.field({
      type: changeList.type,
      description:
        "The logged changes since it was issued that can alter its figures. Plain late evidence is not logged.",
      args: pageArgs(t.arg),
      async resolve(issued, args, { caller, store }) {
        const { filter, since } = changesBearingOn(
          requireRole(caller, "READ"),
          issued,
          await loadFrozen(store, issued, null),
        );
        return changePage(store, args, filter, since);
      },
    }),
    outdated: t.boolean({
      nullable: true,
      description: `Whether later evidence, exclusions or settings would give other figures. ${GONE}`,
      resolve: (issued, _, context) => reviewOf(issued, context).then((review) => review && review.changed.length > 0),
    }),
    changedFields: t.stringList({
      nullable: true,
      description: `The fields of Report that would differ. ${GONE}`,
      resolve: (issued, _, context) => reviewOf(issued, context).then((review) => review?.changed),
    }),
    currentReport: t.field({
      type: ReportType,
      nullable: true,
      description: `The report on the same time, from what is stored now. ${GONE}`,
      resolve: (issued, _, context) => reviewOf(issued, context).then((review) => review?.current),
    }),
  }),
});

const issuedList = connectionOf(IssuedReportType, (issued) => issued.id);

builder.queryFields((t) => ({
  issuedReport: t.field({
    type: IssuedReportType,
    nullable: true,
    description: "The issued report with this id, or null.",
    args: { id: t.arg.id({ required: true, description: "Its id." }) },
    resolve: (_, { id }, context) => readIssuedReport(decodeIdOf("IssuedReport", id), context),
  }),
  issuedReports: t.field({
    type: issuedList.type,
    description: "Issued reports, oldest first, also of portions and services that have been deleted.",
    args: {
      portion: t.arg.string({ description: "Only those of the portion with this key." }),
      service: t.arg.string({ description: "Only those of the service with this key." }),
      ...pageArgs(t.arg),
    },
    resolve(_, args, { caller, store }) {
      const access = requireRole(caller, "READ");
      const subject = readSubjectChoice(args);
      if (subject) requireReach(access, subject.key);
      return issuedList.page(args, (page) => listIssuedReports(store, { prefix: access.prefix, subject }, page));
    },
  }),
}));

const ReportIssueInput = builder.inputType("ReportIssueInput", {
  description: "The report to freeze: of either a portion or a service.",
  fields: (t) => ({
    portion: t.string({ description: "The portion's key." }),
    service: t.string({ description: "The service's key." }),
    from: t.field({ type: "DateTime", required: true, description: "The window's start, which it includes." }),
    to: t.field({ type: "DateTime", required: true, description: "The window's end. It is cut off at now, for good." }),
    comment: t.string({ description: "For people, such as an invoice number." }),
    supersedes: t.id({
      description: "An issued report on the same portion or service that this one replaces. Both stay.",
    }),
  }),
});

function readRequest(input: typeof ReportIssueInput.$inferInput, now: number) {
  const address = readSubjectChoice(input);
  if (!address) throw badInput([], "give a portion or a service.");
  if (input.from >= now) throw badInput("from", `${formatTime(input.from)} has not come yet.`);
  const comment = input.comment ? checkText("comment", input.comment, LIMITS.commentCharacters) : null;
  const supersedes = input.supersedes == null ? null : decodeIdOf("IssuedReport", input.supersedes, "supersedes");
  return { address, window: readWindow(input), comment, supersedes };
}

builder.mutationField("reportIssue", (t) =>
  t.field({
    type: payloadOf("reportIssue", "issuedReport", IssuedReportType),
    description: "Freezes a report under an id, for a contract or a dispute. It cannot be deleted. Needs ADMIN.",
    args: { input: t.arg({ type: ReportIssueInput, required: true, description: "Which report." }) },
    resolve: (_, { input }, { caller, store }) =>
      attempt(async () => {
        const access = requireRole(caller, "ADMIN");
        const { address, ...issue } = within(["input"], () => readRequest(input, store.now));
        return issueReport(store, access, address, issue);
      }),
  }),
);
