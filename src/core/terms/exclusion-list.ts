import type { Access } from "../access/access.ts";
import { requireReach } from "../access/reach.ts";
import { checkLength, checkText } from "../checks.ts";
import { normaliseKey } from "../key.ts";
import { checkCount, LIMITS } from "../limits.ts";
import { quote, Refusal } from "../refusal.ts";
import { sum } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import { type ExclusionTerms, readExclusionTerms } from "./exclusion.ts";
import {
  type Claim,
  type ExclusionRow,
  type Indexed,
  type RefusedRow,
  tryRow,
  withoutContradictions,
} from "./inventory.ts";
import type { SubjectAddress } from "./subject.ts";

type CheckedRow = ExclusionRow<ExclusionTerms>;

/** One exclusion that a list asks for. */
export interface ListedExclusion {
  /** The same whenever the exclusion is sent again. It holds the target, so no key can name another's. */
  identity: string;
  terms: ExclusionTerms;
  target: SubjectAddress;
}

/** The rows that are good by themselves. A target whose key is beyond `access` refuses them all. */
export function readExclusionRows(
  rows: readonly ExclusionRow[],
  access: Access,
  rejected: RefusedRow[],
  meter: WorkMeter,
) {
  checkCount(rows.length, LIMITS.inventoryRows, "rows");
  checkCount(sum(rows.map((row) => row.targets.length)), LIMITS.inventoryExclusions, "targets of exclusions");
  const characters = sum(rows.map((row) => row.targets.length * (row.terms.comment?.length ?? 0)));
  checkCount(characters, LIMITS.textPerRequest, "characters of text to store");
  return rows.flatMap((row, index) =>
    tryRow(index, rejected, (): Indexed<CheckedRow> => {
      const targets = row.targets.map(({ kind, key }) => ({
        kind,
        key: requireReach(access, normaliseKey(kind, key)),
      }));
      checkLength("targets", targets, 1, LIMITS.exclusionTargets);
      const id = checkText("id", row.id?.trim() ?? "", LIMITS.keyCharacters) || null;
      return { index, id, terms: readExclusionTerms(row.terms, meter), targets };
    }),
  );
}

/** Each exclusion once, from the rows whose targets exist and that no other contradicts. The first comment stands. */
export function listedExclusions(
  rows: readonly Indexed<CheckedRow>[],
  exists: (target: SubjectAddress) => boolean,
  rejected: RefusedRow[],
): ListedExclusion[] {
  const aimed = rows.flatMap((row) =>
    tryRow(row.index, rejected, () => {
      const unknown = row.targets.find((target) => !exists(target));
      if (unknown) throw new Refusal("NOT_FOUND", `there is no ${unknown.kind} ${quote(unknown.key)}.`);
      return row;
    }),
  );
  const listed = new Map<string, ListedExclusion>();
  for (const row of withoutContradictions(aimed, rejected, claimsOf, Object.is)) {
    for (const target of row.targets) {
      const identity = identityOf(row, target);
      if (!listed.has(identity)) listed.set(identity, { identity, terms: row.terms, target });
    }
  }
  return [...listed.values()];
}

/** Stored ids are made from this, so it must never change. */
function identityOf({ id, terms }: CheckedRow, { kind, key }: SubjectAddress): string {
  return JSON.stringify(id === null ? [kind, key, terms.from, terms.to, terms.reason] : [kind, key, id]);
}

function claimsOf(row: CheckedRow): Claim[] {
  const { from, to, reason, repeat } = row.terms;
  return row.targets.map((target) => ({
    about: identityOf(row, target),
    value: `${from} ${to} ${reason} ${JSON.stringify(repeat)}`,
    complaint: () =>
      row.id === null
        ? `another row has the same times for ${quote(target.key)} with another rule. Give each an id of its own.`
        : `another row has the id ${quote(row.id)} for ${quote(target.key)} with other times or another reason. ` +
          "Give each window an id of its own, or none.",
  }));
}
