import { createHash } from "node:crypto";
import { type SQL, sql } from "drizzle-orm";
import { type Access, actorOf } from "../../core/access/access.ts";
import { requireScope, requireTargets } from "../../core/access/reach.ts";
import { exclusionChanges } from "../../core/events/exclusion-changes.ts";
import { noteIf } from "../../core/note.ts";
import { listSome } from "../../core/refusal.ts";
import { isSameSetting } from "../../core/terms/dated-terms.ts";
import type { ExclusionTerms } from "../../core/terms/exclusion.ts";
import { lastEndOf } from "../../core/terms/exclusion.ts";
import { type ListedExclusion, listedExclusions, readExclusionRows } from "../../core/terms/exclusion-list.ts";
import {
  type ExclusionRow,
  type ListOptions,
  type ListOutcome,
  type RefusedRow,
  settleList,
} from "../../core/terms/inventory.ts";
import { mergeResent, type SentHashes } from "../../core/terms/resent-exclusion.ts";
import type { SubjectAddress } from "../../core/terms/subject.ts";
import { logChanges } from "../events/changes.ts";
import { contentId } from "../ids.ts";
import { revise } from "../revisions.ts";
import { jsonRowChunks } from "../sql.ts";
import type { Store } from "../store.ts";
import { type ExclusionTarget, findStoredExclusions, type StoredExclusion } from "./exclusions.ts";
import { findScopes } from "./subjects.ts";

interface Write {
  id: string;
  terms: ExclusionTerms;
  hashes: SentHashes;
  /** False if only the hashes change. */
  changed: boolean;
  targets: readonly SubjectAddress[];
}

/** What a list of exclusions changes, stored in one transaction. `created` holds the new exclusions' stored ids. */
export async function applyExclusionList(
  store: Store,
  access: Access,
  rows: readonly ExclusionRow[],
  options: ListOptions,
): Promise<ListOutcome> {
  const rejected: RefusedRow[] = [];
  const checked = readExclusionRows(rows, access, rejected, store.meter);
  const scopeOf = await findScopes(
    store,
    checked.flatMap((row) => row.targets),
  );
  for (const target of checked.flatMap((row) => row.targets)) {
    requireScope(access, { scope: scopeOf(target) ?? target.key });
  }
  const listed = listedExclusions(checked, (target) => scopeOf(target) !== undefined, rejected);
  const byId = new Map(listed.map((each) => [idOf(each), each]));

  return revise(store.db, "exclusions", async (revision) => {
    const stored = await findStoredExclusions(store, [...byId.keys()]);
    const planned = plan(byId, stored, access);
    const { outcome, stores } = settleList({ ...planned.outcome, rejected }, options);
    const made = planned.writes.flatMap((write) => {
      const old = stored.get(write.id);
      return exclusionChanges(write.id, old ? { terms: old, targets: old.targets } : null, write);
    });
    return {
      result: outcome,
      read: planned.writes.map(({ id }) => [id, stored.get(id)]),
      writes: stores
        ? [...upsertExclusions(planned.writes, store.now, access, revision), ...logChanges(store, made)]
        : [],
    };
  });
}

/** It sorts after every id that is made from a time. */
function idOf({ identity }: ListedExclusion): string {
  return `f${createHash("sha256").update(identity).digest("hex").slice(0, 31)}`;
}

function plan(listed: Map<string, ListedExclusion>, stored: Map<string, StoredExclusion>, access: Access) {
  const counts = { created: [] as string[], changed: 0, unchanged: 0 };
  const writes: Write[] = [];
  const kept = new Set<string>();
  for (const [id, { terms, target }] of listed) {
    const old = stored.get(id);
    if (old?.deletedAt != null) {
      kept.add(target.key);
      counts.unchanged++;
      continue;
    }
    const merged = mergeResent(old, old?.sentHashes ?? {}, terms, contentId);
    if (merged.keptEdit) kept.add(target.key);
    // An operator may have given it other targets. It has none only if they were deleted, and this one made anew.
    const targets: ExclusionTarget[] = old?.targets ?? [];
    const changed = merged.changed || targets.length === 0;
    if (changed && targets.length > 0) requireTargets(access, targets, "change");
    if (changed || !isSameSetting(old?.sentHashes, merged.hashes)) {
      writes.push({ ...merged, id, changed, targets: targets.length > 0 ? targets : [target] });
    }
    if (old) counts[changed ? "changed" : "unchanged"]++;
    else counts.created.push(id);
  }
  const message = `Exclusions of ${listSome([...kept])} were edited or deleted after a list sent them. That stands.`;
  return { writes, outcome: { ...counts, notes: noteIf(kept.size > 0, "LATER_EDITS_KEPT", message) } };
}

function upsertExclusions(writes: readonly Write[], now: number, access: Access, revision: string): SQL[] {
  const actor = JSON.stringify(actorOf(access));
  const rows = writes.map(({ id, terms, hashes }) => [
    id,
    terms.from,
    terms.to,
    terms.reason,
    terms.comment,
    hashes,
    terms.repeat,
  ]);
  const changed = writes.filter((write) => write.changed);
  const targets = changed.flatMap(({ id, terms, targets: own }) =>
    own.map(({ kind, key }) => [kind, key, lastEndOf(terms), id]),
  );
  return [
    ...jsonRowChunks(changed.map((write) => write.id)).flatMap((ids) => [
      // A row with this revision was made by this same batch, whose answer was lost.
      sql`update exclusions set updated_at = ${now}, updated_by = ${actor}
        where id in (select value from ${ids}) and revision is not ${revision}`,
      sql`delete from exclusion_targets where exclusion in (select value from ${ids})`,
    ]),
    ...jsonRowChunks(rows).map(
      (chunk) => sql`
        insert into exclusions
          (id, starts_at, ends_at, reason, comment, sent_hashes, repeat, created_at, created_by, revision)
        select value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5, value ->> 6,
          ${now}, ${actor}, ${revision}
        from ${chunk} where true on conflict (id) do update set
          starts_at = excluded.starts_at, ends_at = excluded.ends_at, repeat = excluded.repeat, reason = excluded.reason,
          comment = excluded.comment, sent_hashes = excluded.sent_hashes, revision = excluded.revision`,
    ),
    ...jsonRowChunks(targets).map(
      (chunk) => sql`
        insert into exclusion_targets (kind, key, until, exclusion)
        select value ->> 0, value ->> 1, value ->> 2, value ->> 3 from ${chunk}`,
    ),
  ];
}
