import type { Status } from "../../core/reports/status.ts";
import { termsAt } from "../../core/terms/dated-terms.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { scheduledTime } from "../../core/terms/schedule.ts";
import type { Service } from "../../core/terms/service.ts";
import { instant } from "../../core/time/intervals.ts";
import { loadLastChanges, loadStatuses } from "../../store/reports/statuses.ts";
import type { Store } from "../../store/store.ts";
import { builder } from "../builder.ts";
import { StateEnum } from "../common.ts";
import { batched } from "../context.ts";
import { SUBJECT_TYPES } from "../terms/subjects.ts";

type SubjectStatus = Status & { subject: Portion | Service };

const loadStatus = batched(loadStatuses);
const loadLastChange = batched(loadLastChanges);

/** Looked for only when it is asked for, since it may lie years back. */
const changeOf = async ({ change, subject }: SubjectStatus, store: Store) =>
  change ?? loadLastChange(store, subject, null);

const StatusType = builder.objectRef<SubjectStatus>("Status").implement({
  description: "How a portion or service is now, by the same rules as its reports.",
  fields: (t) => ({
    state: t.expose("state", { type: StateEnum, description: "UNKNOWN once the last evidence has run out." }),
    since: t.field({
      type: "DateTime",
      nullable: true,
      description: "When this state began. Null if it has never had another than UNKNOWN.",
      resolve: async (status, _, { store }) => (await changeOf(status, store))?.time,
    }),
    previousState: t.field({
      type: StateEnum,
      nullable: true,
      description: "The state before that.",
      resolve: async (status, _, { store }) => (await changeOf(status, store))?.previousState,
    }),
    excluded: t.exposeBoolean("excluded", { description: "Whether it is in maintenance, or has an outside cause." }),
    scheduled: t.boolean({
      description: "Whether this is scheduled service time.",
      resolve: ({ subject }, _, { store: { now, meter } }) =>
        scheduledTime(termsAt(subject.terms, now).schedule, instant(now), meter).length > 0,
    }),
  }),
});

for (const type of SUBJECT_TYPES) {
  builder.objectField(type, "status", (t) =>
    t.field({
      type: StatusType,
      description: "Its current state, and since when.",
      resolve: async (subject, _, { store }) => ({ ...(await loadStatus(store, subject, null)), subject }),
    }),
  );
}
