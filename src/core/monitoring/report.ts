import { type RelatedParameters, relatedParameters } from "../design/dependability.ts";
import type { Objective } from "../design/portion-objective.ts";
import type { Note } from "../note.ts";
import { HOUR_MS, ratioOrNull, SECOND_MS } from "../units.ts";
import { duration, type Interval, intersect } from "./intervals.ts";
import { findOutages, type Outage } from "./outages.ts";
import type { ObservedTimeline } from "./portion-timeline.ts";
import { reportNotes } from "./report-notes.ts";
import { availabilityVerdict, type Verdict } from "./verdict.ts";
import { elapsedPart } from "./window.ts";

/** All that a report is made from. It may cover a longer window, so that several reports can share it. */
export interface ReportBasis {
  timeline: ObservedTimeline;
  objective: Objective | null;
  now: number;
}

export interface ReportFigures {
  availableSeconds: number;
  unavailableSeconds: number;
  unknownSeconds: number;
  excludedSeconds: number;
  unscheduledSeconds: number;
  assumedAvailableSeconds: number;
  availabilityPercent: number | null;
  coveragePercent: number | null;
  worstCasePercent: number | null;
  bestCasePercent: number | null;
  outageCount: number;
  failures: number;
  mtbsoHours: number | null;
  mttsrHours: number | null;
  verdict: Verdict;
}

export interface Report extends ReportFigures {
  from: number;
  to: number;
  objective: RelatedParameters | null;
  outages: Outage[];
  notes: Note[];
}

export function buildReport(basis: ReportBasis, period: Interval): Report {
  const { timeline, objective } = basis;
  const window = elapsedPart(period, basis.now);
  const counted = intersect([window], [window]);
  const up = intersect(timeline.up, counted);
  const down = intersect(timeline.down, counted);
  const outages = findOutages(up, down, counted);

  const [countedMs, upMs, downMs] = [duration(counted), duration(up), duration(down)];
  const unknownMs = countedMs - upMs - downMs;
  const failures = outages.filter((outage) => outage.isFailure).length;
  const figures: ReportFigures = {
    availableSeconds: upMs / SECOND_MS,
    unavailableSeconds: downMs / SECOND_MS,
    unknownSeconds: unknownMs / SECOND_MS,
    excludedSeconds: 0,
    unscheduledSeconds: 0,
    assumedAvailableSeconds: duration(intersect(timeline.assumed, up)) / SECOND_MS,
    availabilityPercent: ratioOrNull(100 * upMs, upMs + downMs),
    coveragePercent: ratioOrNull(100 * (upMs + downMs), countedMs),
    worstCasePercent: ratioOrNull(100 * upMs, countedMs),
    bestCasePercent: ratioOrNull(100 * (upMs + unknownMs), countedMs),
    outageCount: outages.length,
    failures,
    mtbsoHours: ratioOrNull(upMs, failures * HOUR_MS),
    mttsrHours: ratioOrNull(downMs, outages.length * HOUR_MS),
    verdict: availabilityVerdict(upMs, downMs, unknownMs, objective),
  };
  return {
    from: window.start,
    to: window.end,
    ...figures,
    objective: objective && relatedParameters(objective),
    outages,
    notes: reportNotes(basis, period, figures),
  };
}
