import type { ExclusionTerms } from "./exclusion.ts";

/** The parts that change apart. The times are one, so that a mix of two versions cannot end before it starts. */
const PARTS = {
  times: ({ from, to, repeat }: ExclusionTerms) => ({ from, to, repeat }),
  reason: ({ reason }: ExclusionTerms) => ({ reason }),
  comment: ({ comment }: ExclusionTerms) => ({ comment }),
};
const REMEMBERED_VERSIONS = 10;

type Part = keyof typeof PARTS;

/** For each part, hashes of what lists have sent. The last is of the value that a list set last. */
export type SentHashes = Partial<Record<Part, string[]>>;

/**
 * An exclusion once a list has sent `sent` for it. A part takes the list's value if that is news, or if nobody has
 * edited the part since a list set it. So a repeat undoes no edit, and a new comment undoes no corrected times.
 */
export function mergeResent(
  stored: ExclusionTerms | undefined,
  hashes: SentHashes,
  sent: ExclusionTerms,
  hash: (text: string) => string,
) {
  const merged = { terms: { ...sent }, hashes: { ...hashes }, changed: false, keptEdit: false };
  for (const part of Object.keys(PARTS) as Part[]) {
    const hashOf = (terms: ExclusionTerms) => hash(JSON.stringify(PARTS[part](terms)));
    const [known, wanted, current] = [hashes[part] ?? [], hashOf(sent), stored && hashOf(stored)];
    const others = known.filter((each) => each !== wanted).slice(1 - REMEMBERED_VERSIONS);
    if (current === wanted) {
      if (!known.includes(wanted)) merged.hashes[part] = [wanted, ...others];
    } else if (stored && known.includes(wanted) && current !== known.at(-1)) {
      Object.assign(merged.terms, PARTS[part](stored));
      merged.keptEdit = true;
    } else {
      merged.hashes[part] = [...others, wanted];
      merged.changed = true;
    }
  }
  return merged;
}
