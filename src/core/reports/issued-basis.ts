import type { ObjectiveSpec } from "../design/portion-objective.ts";
import { portionObjective } from "../design/portion-objective.ts";
import { describeSubject } from "../events/subject-changes.ts";
import { note } from "../note.ts";
import type { TermsChange } from "../terms/dated-terms.ts";
import { termsAt, valuesOver } from "../terms/dated-terms.ts";
import type { Portion } from "../terms/portion.ts";
import type { Schedule } from "../terms/schedule.ts";
import type { Service } from "../terms/service.ts";
import { isService, portionsUsed } from "../terms/service.ts";
import type { Interval } from "../time/intervals.ts";
import { VERSION } from "../version.ts";

/** One portion's or service's part in a report, as it stood. */
export interface SubjectBasis {
  key: string;
  objectiveSource: string;
  settings: Record<string, unknown>;
}

/** What an issued report was worked out from, besides the evidence and the exclusions that it shows. */
export interface IssuedBasis extends SubjectBasis {
  version: string;
  /** The last row of the change log that it takes in. */
  lastChange: number;
  /** A service's. */
  portions: SubjectBasis[];
}

export const BASIS_MISSING = note(
  "BASIS_NOT_RECORDED",
  "Release 1.0.0 issued this report. It did not record the objective's source, the structure, the hold or the rules for " +
    "silence and seconds, and it logged no changes. It also missed failures that followed unknown time.",
);

/** Of a portion's settings, these bear on a service's report. */
const FOR_A_SERVICE = [
  "objective",
  "credits",
  "holdSeconds",
  "whenSilent",
  "monitoredFrom",
  "tenSecondRule",
  "datedTerms",
];

export function issuedBasis(
  subject: Portion | Service,
  portions: ReadonlyMap<string, Portion>,
  window: Interval,
  lastChange: number,
): IssuedBasis {
  const used = isService(subject) ? portionsUsed(subject, window) : [];
  const ofPortion = (key: string) => {
    const { settings, ...rest } = subjectBasis(portions.get(key) as Portion, window);
    return { ...rest, settings: Object.fromEntries(FOR_A_SERVICE.map((field) => [field, settings[field]])) };
  };
  return { ...subjectBasis(subject, window), version: VERSION, lastChange, portions: used.map(ofPortion) };
}

/** The terms are those at the window's start, with the changes within it. */
function subjectBasis(subject: Portion | Service, window: Interval): SubjectBasis {
  const changes = subject.terms.changes.filter(({ from }) => from > window.start && from < window.end);
  const {
    name: _,
    labels: __,
    ...settings
  } = describeSubject({
    ...subject,
    terms: { first: termsAt(subject.terms, window.start), changes },
  } as typeof subject);
  const sources = valuesOver(subject.terms, "objective", window).map(({ value }) =>
    sourceOf(value, isService(subject)),
  );
  return { key: subject.key, objectiveSource: [...new Set(sources)].join(" Then: "), settings };
}

/** The changes of the schedule within the report's window. */
export function scheduleChangesOf({ settings }: SubjectBasis): TermsChange[] {
  const dated = settings.datedTerms as { effectiveFrom: string; schedule?: Schedule | null }[];
  return dated.map(({ effectiveFrom, schedule }) => ({ from: Date.parse(effectiveFrom), schedule }));
}

function sourceOf(spec: ObjectiveSpec | null, isDerivable: boolean): string {
  if (!spec) return isDerivable ? "The objectives of its portions, through its structure." : "There is no objective.";
  if (!spec.type) return "Figures of its own.";
  const { edition, clause } = portionObjective(spec.type, spec.length).source;
  return `${spec.type}: ${edition}, ${clause}.`;
}
