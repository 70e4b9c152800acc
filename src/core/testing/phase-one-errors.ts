import { checkLength, checkRange, type Maybe, PROBABILITY } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { complement } from "../math/exact.ts";
import { logChance } from "../math/log-space.ts";
import { mapWithin } from "../refusal.ts";
import { SETUP_OUTAGE_THRESHOLD, TABLE_A1_PROBABILITIES } from "../standards/x137.ts";

export interface PhaseOneErrors {
  failureProbability: number;
  probabilityOfAvailable: number;
  probabilityOfUnavailable: number;
  typeOneError: number | null;
  typeTwoError: number | null;
}

/** How often Phase I decides wrongly (X.137 Table A.1), for any number of attempts. It fails only if all of them do. */
export function phaseOneErrors(attempts: number, probabilities: Maybe<readonly number[]>): PhaseOneErrors[] {
  checkRange("attempts", attempts, { atLeast: 1, atMost: LIMITS.listItems });
  const rows = checkLength("failureProbabilities", probabilities ?? TABLE_A1_PROBABILITIES, 1, LIMITS.curvePoints);
  return mapWithin("failureProbabilities", rows, (failureProbability) => {
    checkRange([], failureProbability, PROBABILITY);
    const logAllFail = attempts * logChance(failureProbability, complement(failureProbability));
    const probabilityOfUnavailable = failureProbability ** attempts;
    const probabilityOfAvailable = Math.abs(Math.expm1(logAllFail));
    const isOutage = failureProbability > SETUP_OUTAGE_THRESHOLD;
    return {
      failureProbability,
      probabilityOfAvailable,
      probabilityOfUnavailable,
      typeOneError: isOutage ? null : probabilityOfUnavailable,
      // The table's row "> 0.9" is the limit at the threshold, so that row has both errors.
      typeTwoError: failureProbability >= SETUP_OUTAGE_THRESHOLD ? probabilityOfAvailable : null,
    };
  });
}
