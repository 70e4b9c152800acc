import { distinctNotes, type Note, noteIf } from "../note.ts";
import { type Interval, type IntervalSet, meets } from "../time/intervals.ts";
import { termChangeNotes } from "./change-notes.ts";
import { objectiveChangeNotes } from "./mean-objective.ts";
import type { ReportBasis, ReportFigures } from "./report.ts";

const MAX_LIKE_NOTES = 10;

/** Says why a figure is null, and what a reader of the others must know. */
export function reportNotes(
  basis: ReportBasis,
  period: Interval,
  counted: IntervalSet,
  figures: ReportFigures,
): Note[] {
  const { availabilityPercent, coveragePercent, unknownSeconds, assumedAvailableSeconds } = figures;
  const known = availabilityPercent !== null;
  const caveats = distinctNotes(basis.history.caveats.filter((each) => meets(counted, each)).map((each) => each.note));
  return [
    ...noteIf(
      period.end > basis.now,
      "WINDOW_CUT_AT_NOW",
      "The window has not ended. Only time that has passed counts.",
    ),
    ...noteIf(
      coveragePercent === null,
      "NO_COUNTED_TIME",
      "No time counts: it is unscheduled, excluded or yet to come.",
    ),
    ...noteIf(coveragePercent === 0, "NO_EVIDENCE", "No evidence covers this window, so it has no availability."),
    ...noteIf(
      known && unknownSeconds > 0,
      "UNKNOWN_TIME",
      `The state is unknown for ${unknownSeconds} s. Availability leaves that out; the worst and best cases bound it.`,
    ),
    ...noteIf(
      assumedAvailableSeconds > 0,
      "ASSUMED_AVAILABLE",
      `${assumedAvailableSeconds} s without evidence count as available, because whenSilent is AVAILABLE.`,
    ),
    ...noteIf(
      figures.ignoredSeconds > 0,
      "SHORT_OUTAGES_IGNORED",
      `${figures.ignoredSeconds} s count as available, because those outages were shorter than minOutageSeconds.`,
    ),
    ...noteIf(known && figures.failures === 0, "NO_FAILURE", "No failure was seen, so there is no MTBSO."),
    ...noteIf(known && figures.outageCount === 0, "NO_OUTAGE", "No outage was seen, so there is no MTTSR."),
    ...[...Map.groupBy(caveats, (each) => each.code).values()].flatMap((like) => like.slice(0, MAX_LIKE_NOTES)),
    ...termChangeNotes(basis.terms, period),
    ...objectiveChangeNotes(basis.targets, period),
  ];
}
