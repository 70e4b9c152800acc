import { requireRole } from "../../core/access/access.ts";
import { requireReach } from "../../core/access/reach.ts";
import type { Change } from "../../core/events/change.ts";
import { readSubjectChoice } from "../../store/access/reachable.ts";
import type { ChangeFilter } from "../../store/events/changes.ts";
import { lastChangeId, listChanges } from "../../store/events/changes.ts";
import type { Store } from "../../store/store.ts";
import { builder } from "../builder.ts";
import type { PageArgs } from "../connections.ts";
import { connectionOf, pageArgs, timeAfter } from "../connections.ts";
import { ActorType, subjectKeyFields } from "../terms/subjects.ts";

const ChangeType = builder.objectRef<Change>("Change").implement({
  description: "A row of the change log, which nothing can alter or delete.",
  fields: (t) => ({
    at: t.expose("at", { type: "DateTime", description: "When it was made." }),
    by: t.expose("by", { type: ActorType, description: "By which key." }),
    action: t.exposeString("action", {
      description: "What was done, such as `portion.changed` or `evidence.retracted`.",
    }),
    ...subjectKeyFields(t),
    before: t.expose("before", {
      type: "JSON",
      nullable: true,
      description: "The old values, by the API's names; null for what is new.",
    }),
    after: t.expose("after", { type: "JSON", nullable: true, description: "The new values; null for what is gone." }),
  }),
});

export const changeList = connectionOf(ChangeType, (change) => change.id);

/** A cursor passes the rows that a key cannot see in steps of so many, so that it says little of others' changes. */
const CURSOR_STEP = 1000;

/**
 * A page of the log after the row `since`. An empty one hands its cursor back, for the next poll. The last one's also
 * passes the rows that its filter left out, which each poll would otherwise read again.
 */
export async function changePage(store: Store, args: PageArgs, filter: ChangeFilter, since = 0) {
  const last = filter.subjects ? 0 : await lastChangeId(store);
  const searched = last - (last % CURSOR_STEP);
  let after = since;
  const { edges, pageInfo } = await changeList.page(args, (request) => {
    after = Math.max(since, timeAfter(request) - 1);
    return listChanges(store, filter, { after, limit: request.limit });
  });
  if (!pageInfo.hasNextPage && searched > (edges.at(-1)?.node.id ?? after))
    pageInfo.endCursor = changeList.cursorAt(searched);
  pageInfo.endCursor ??= args.after ?? undefined;
  return { edges, pageInfo };
}

builder.queryField("changes", (t) =>
  t.field({
    type: changeList.type,
    description:
      "What was changed, by whom, oldest first. Keep `endCursor` and ask again with it: no row is ever missed. " +
      "Changes to keys and notifiers show to ADMIN only.",
    args: {
      portion: t.arg.string({ description: "Only those of the portion with this key, even if it was deleted." }),
      service: t.arg.string({ description: "Only those of the service with this key." }),
      ...pageArgs(t.arg),
    },
    resolve(_, args, { caller, store }) {
      const access = requireRole(caller, "READ");
      const subject = readSubjectChoice(args);
      if (subject) requireReach(access, subject.key);
      return changePage(store, args, { access, subjects: subject ? [subject] : undefined });
    },
  }),
);
