import { type Note, note } from "../note.ts";
import type { PortionStandard } from "./portion-standard.ts";
import { source } from "./source.ts";

const PROVISIONAL = note("PROVISIONAL", "X.137 marks its objectives as provisional.");
const EXTREMES = note(
  "EXTREMES_EXEMPT",
  "X.137 5.3 exempts up to 5% of connections from a national MTBSO objective, for extremes of geography and climate.",
);
const DERIVED_MTTSR = note(
  "MTTSR_DERIVED",
  "MTTSR follows from availability and MTBSO and is no objective itself. X.137 Table 3 rounds it to whole hours.",
);

function portion(description: string, availabilityPercent: number, mtbsoHours: number, ...notes: Note[]) {
  return {
    description,
    source: source("X137", "5.3, Table 3"),
    figures: { availabilityPercent, mtbsoHours },
    notes: [PROVISIONAL, DERIVED_MTTSR, ...notes],
  } satisfies PortionStandard;
}

export const X137_PORTIONS = {
  X137_NATIONAL_A: portion("National portion over land, through one access network", 99.5, 1200, EXTREMES),
  X137_NATIONAL_B: portion("Any other national portion, such as by satellite or transit network", 99, 800, EXTREMES),
  X137_INTERNATIONAL_A: portion("International portion over land, with no transit network", 99.5, 1600),
  X137_INTERNATIONAL_B: portion("Any other international portion, such as by satellite and transit network", 99, 800),
};

/** Table 2: a portion is out when more than this share of call set-ups fail or go wrong. */
export const SETUP_OUTAGE_THRESHOLD = 0.9;

/** The rows and columns of Tables A.2 and A.3. */
export const SPRT_TABLE_Z = [0.85, 0.8, 0.75, 0.7, 0.65, 0.6, 0.55, 0.5, 0.45, 0.4, 0.35, 0.3, 0.25, 0.2, 0.15, 0.1];
export const SPRT_TABLE_ERRORS = [0.1, 0.05, 0.01];

/** The rows of Table A.1. */
export const TABLE_A1_PROBABILITIES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999];
