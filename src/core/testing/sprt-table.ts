import { checkLength, type Maybe } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { badInput, Refusal } from "../refusal.ts";
import { SETUP_OUTAGE_THRESHOLD, SPRT_TABLE_ERRORS, SPRT_TABLE_Z } from "../standards/x137.ts";
import type { WorkMeter } from "../work-meter.ts";
import { designSprt, SPRT_ADVICE, type Sprt, type SprtBoundary } from "./sprt.ts";

const standardTables: Partial<Record<SprtBoundary, Sprt[]>> = {};

/** One test for each z and error, by z and then by error. The grid of X.137 Tables A.2 and A.3 is made once. */
export function sprtTable(
  z: Maybe<readonly number[]>,
  errors: Maybe<readonly number[]>,
  boundary: SprtBoundary,
  meter: WorkMeter,
) {
  if (z || errors) return designGrid(z ?? SPRT_TABLE_Z, errors ?? SPRT_TABLE_ERRORS, boundary, meter);
  standardTables[boundary] ??= designGrid(SPRT_TABLE_Z, SPRT_TABLE_ERRORS, boundary, meter);
  return standardTables[boundary];
}

function designGrid(
  zs: readonly number[],
  errors: readonly number[],
  boundary: SprtBoundary,
  meter: WorkMeter,
): Sprt[] {
  checkLength("z", zs, 1, LIMITS.sprtTableCells);
  checkLength("errors", errors, 1, Math.floor(LIMITS.sprtTableCells / zs.length));
  meter.spend(3000 * zs.length * errors.length, SPRT_ADVICE);
  return zs.flatMap((z, row) =>
    errors.map((error, column) => {
      try {
        return designSprt({ z, error, threshold: SETUP_OUTAGE_THRESHOLD, boundary });
      } catch (refusal) {
        if (!(refusal instanceof Refusal)) throw refusal;
        throw badInput(refusal.field[0] === "z" ? ["z", row] : ["errors", column], refusal.reason);
      }
    }),
  );
}
