import { checkLength, checkRange, checkText, DECIMAL, type Maybe, POSITIVE_HOURS } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { exact, toNumber } from "../math/exact.ts";
import { distinctNotes, type Note, note } from "../note.ts";
import { badInput, mapWithin } from "../refusal.ts";
import { sum, toPercent } from "../units.ts";
import { type Dependability, readAvailability } from "./dependability.ts";
import { type GivenPortion, type PortionSpec, readPortions } from "./end-to-end.ts";

export type Weighting = "EQUAL" | "LENGTH" | "GIVEN";

export interface OpenPortion {
  name?: Maybe<string>;
  lengthKm?: Maybe<number>;
  weight?: Maybe<number>;
}

export interface AllocationRequest {
  availabilityPercent: number;
  mtbsoHours?: Maybe<number>;
  fixed?: Maybe<readonly PortionSpec[]>;
  portions: readonly OpenPortion[];
  weighting: Weighting;
}

export interface AllocatedPortion {
  name: string;
  share: number;
  objective: Dependability | null;
}

export interface Allocation {
  feasible: boolean;
  portions: AllocatedPortion[];
  notes: Note[];
}

const WEIGHT_FIELDS = { EQUAL: null, LENGTH: "lengthKm", GIVEN: "weight" } as const;

/**
 * The objectives that open portions in series must meet for a target. What the fixed portions leave of
 * −ln(availability), and of the failure rate, is shared out by weight. Both add up along a series, so concatenating the
 * answer gives the target.
 */
export function allocate(request: AllocationRequest): Allocation {
  const weights = readWeights(request);
  const total = sum(weights.map((each) => each.weight));
  const fixed = request.fixed?.length ? readPortions(request.fixed, "fixed") : [];
  const unavailability = unavailabilityLeft(request.availabilityPercent, fixed);
  const rate = request.mtbsoHours == null ? null : failureRateLeft(request.mtbsoHours, fixed);

  const obstacles: Note[] = [];
  if (unavailability <= 0) {
    const reached = fixed.reduce((product, portion) => product * portion.dependability.availability, 1);
    const message = `The fixed portions alone reach ${toPercent(reached)}%, which leaves no downtime for the others.`;
    obstacles.push(note("NO_DOWNTIME_LEFT", fixed.length > 0 ? message : "A target of 100% leaves no downtime."));
  }
  if (rate !== null && rate <= 0) {
    const reached = 1 / sum(fixed.map((portion) => 1 / (portion.dependability.mtbsoHours as number)));
    const message = `The fixed portions alone have an MTBSO of ${reached} hours, which leaves no failure for the others.`;
    obstacles.push(note("NO_FAILURES_LEFT", message));
  }
  const feasible = obstacles.length === 0;
  return {
    feasible,
    portions: weights.map(({ name, weight }) => {
      const share = weight / total;
      const logAvailability = share * Math.log1p(-unavailability);
      const objective = {
        availability: Math.exp(logAvailability),
        unavailability: -Math.expm1(logAvailability),
        mtbsoHours: rate === null ? null : 1 / (share * rate),
      };
      return { name, share, objective: feasible ? objective : null };
    }),
    notes: [...obstacles, ...distinctNotes(fixed.flatMap((portion) => portion.dependability.notes))],
  };
}

function readWeights({ portions, weighting }: AllocationRequest): { name: string; weight: number }[] {
  const field = WEIGHT_FIELDS[weighting];
  return mapWithin("portions", checkLength("portions", portions, 1, LIMITS.portionsPerCalculation), (portion, i) => {
    for (const [other, unused] of Object.entries(WEIGHT_FIELDS)) {
      if (!unused || unused === field || portion[unused] == null) continue;
      throw badInput(unused, `this counts only with weighting: ${other}, and the weighting is ${weighting}.`);
    }
    const weight = field ? portion[field] : 1;
    if (weight == null) throw badInput(field ?? [], `this is missing; weighting: ${weighting} needs it.`);
    const name = checkText("name", portion.name ?? `portion #${i + 1}`, LIMITS.nameCharacters);
    return { name, weight: checkRange(field ?? [], weight, DECIMAL) };
  });
}

// Both remainders are found in whole numbers, since they are often exactly 0.

function unavailabilityLeft(targetPercent: number, fixed: readonly GivenPortion[]): number {
  let { n, d } = readAvailability("availabilityPercent", targetPercent);
  for (const { dependability } of fixed) {
    n *= dependability.exactAvailability.d;
    d *= dependability.exactAvailability.n;
  }
  return n >= d ? 0 : toNumber({ s: 1n, n: d - n, d });
}

function failureRateLeft(targetHours: number, fixed: readonly GivenPortion[]): number {
  let { n, d } = exact(checkRange("mtbsoHours", targetHours, POSITIVE_HOURS)).inverse();
  for (const [index, { dependability }] of fixed.entries()) {
    if (dependability.mtbsoHours === Infinity) continue;
    const hours = dependability.exactMtbsoHours;
    if (!hours) throw badInput(["fixed", index], "an MTBSO target needs the MTBSO of each fixed portion.");
    [n, d] = [n * hours.n - hours.d * d, d * hours.n];
  }
  return n <= 0n ? 0 : toNumber({ s: 1n, n, d });
}
