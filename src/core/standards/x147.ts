import { note } from "../note.ts";
import type { PortionStandard } from "./portion-standard.ts";
import { source } from "./source.ts";

const NOTES = [
  note("PROVISIONAL", "X.147 marks its objectives as provisional."),
  note(
    "LONG_TERM_OBJECTIVE",
    "X.147's objectives describe a sample of connections over the long term, for which clause 8 recommends a year. " +
      "One connection may fall short of them, above all over a month.",
  ),
];

function network(description: string): PortionStandard {
  return {
    description,
    source: source("X147", "8.1, Table 1; 8.2, Table 2"),
    figures: { availabilityPercent: 99.98, mtbsoHours: 1200 },
    notes: NOTES,
  };
}

function circuit(description: string): PortionStandard {
  return {
    description,
    source: source("X147", "8.3; 8.2, Table 2"),
    figures: { availabilityPercent: 100, mtbsoHours: 1200, byLength: true },
    notes: NOTES,
  };
}

export const X147_PORTIONS = {
  X147_ACCESS_CIRCUIT: circuit("Frame relay access circuit section, by length"),
  X147_NATIONAL_NETWORK: network("Frame relay national network portion"),
  X147_NATIONAL: {
    description: "Frame relay access circuit and national network together, by the circuit's length",
    source: source("X147", "8.3.2"),
    figures: { availabilityPercent: 99.98, mtbsoHours: 600, byLength: true },
    notes: [...NOTES, note("MTBSO_DERIVED", "X.147 sets no MTBSO here. 600 h follows from two parts of 1200 h each.")],
  } satisfies PortionStandard,
  X147_TRANSIT_NETWORK: network("Frame relay international transit network portion"),
  X147_INTEROPERATOR: circuit("Frame relay international interoperator portion, by length"),
};

/** 8.3.2: each step of length, begun or not, costs this much availability. */
export const LENGTH_STEP = { km: 100, percent: 0.05 };
/** 8.3.1. */
export const MAX_LENGTH_KM = 10_500;
export const ROUTING = { shortBelowKm: 1000, shortFactor: 1.5, middleKm: 1500, longFromKm: 1200, longFactor: 1.25 };
/** 8.4, note 1. */
export const MAX_TRANSIT_NETWORKS = 3;
