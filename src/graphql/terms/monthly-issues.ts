import type { IssueProgress, MonthlyIssue } from "../../core/terms/monthly-issue.ts";
import { builder } from "../builder.ts";

const MEANINGS = {
  type: "Each calendar month's report is issued by itself, exactly once.",
  afterDays: "Whole days from the month's end, in which late evidence and exclusions can still arrive.",
  timeZone: "An IANA name. If null, that of the month's first schedule, else UTC.",
};

export const MonthlyIssueInputType = builder.inputType("MonthlyIssueInput", {
  description: MEANINGS.type,
  fields: (t) => ({
    afterDays: t.int({ required: true, description: MEANINGS.afterDays }),
    timeZone: t.string({ description: MEANINGS.timeZone }),
  }),
});

export const MonthlyIssueType = builder.objectRef<MonthlyIssue & IssueProgress>("MonthlyIssue").implement({
  description: MEANINGS.type,
  fields: (t) => ({
    afterDays: t.exposeInt("afterDays", { description: MEANINGS.afterDays }),
    timeZone: t.exposeString("timeZone", { nullable: true, description: MEANINGS.timeZone }),
    nextMonth: t.string({
      description: "The next to be issued, such as 2025-03.",
      resolve: (own) => own.issueMonth as string,
    }),
    nextIssueAt: t.field({
      type: "DateTime",
      description: "When that is due.",
      resolve: (own) => own.issueDueAt as number,
    }),
    fault: t.exposeString("issueFault", {
      nullable: true,
      description: "Why the last attempt at it failed, if it did. It is tried again each hour.",
    }),
  }),
});
