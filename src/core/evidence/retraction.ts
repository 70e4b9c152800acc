import type { Actor } from "../access/access.ts";
import type { Scoped } from "../access/reach.ts";
import { commonPrefix } from "../key.ts";
import { note } from "../note.ts";
import { encodeId } from "../public-ids.ts";
import type { Caveat } from "../reports/caveats.ts";
import { formatTime, LAST_TIME } from "../time/instants.ts";
import type { Interval } from "../time/intervals.ts";

/** What a retraction takes: a stretch of one portion's time, or the imports of one name, which lie in that time. */
export type RetractionTarget = Interval & ({ portion: string } | { import: string; importIds: string[] });

export interface Retraction {
  id: string;
  target: RetractionTarget;
  firstKey: string;
  lastKey: string;
  comment: string | null;
  createdAt: number;
  createdBy: Actor;
  undoneAt: number | null;
  undoneBy: Actor | null;
}

/** The scope of an import or a retraction, from the first and last of its portions' keys. */
export function scopeOfKeys({ firstKey, lastKey }: { firstKey: string; lastKey: string }): Scoped {
  return { scope: commonPrefix([firstKey, lastKey]) };
}

/** As the change log shows it. */
export function describeRetraction({ id, target, comment }: Retraction): object {
  const taken =
    "import" in target ? { import: target.import } : { from: formatTime(target.start), to: formatTime(target.end) };
  return { retractionId: encodeId("Retraction", id), ...taken, comment };
}

/** The note for a report whose window has retracted evidence. */
export function retractedCaveat(portion: string, id: string, { start, end }: Interval): Caveat {
  const until = end < LAST_TIME ? `to ${formatTime(end)}` : "on";
  const message = `Evidence of ${portion} from ${formatTime(start)} ${until} was retracted, and does not count. The retraction is ${encodeId("Retraction", id)}.`;
  return { start, end, note: note("EVIDENCE_RETRACTED", message) };
}
