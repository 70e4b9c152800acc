import type { Note } from "../note.ts";
import type { Source } from "./source.ts";

/** What a Recommendation says of one type of portion. */
export interface PortionStandard {
  description: string;
  source: Source;
  /** Null where the value is left for further study. With `byLength`, the percent before the length's share. */
  figures: { availabilityPercent: number; mtbsoHours: number; byLength?: boolean } | null;
  notes: Note[];
}
