import { checkRange, type Maybe } from "../checks.ts";
import { exact, type Fraction, toNumber } from "../math/exact.ts";
import { type Note, noteIf } from "../note.ts";
import { badInput } from "../refusal.ts";
import { MAX_LENGTH_KM, ROUTING } from "../standards/x147.ts";

export interface Length {
  routeKm?: Maybe<number>;
  airKm?: Maybe<number>;
  undersea?: Maybe<boolean>;
}

/** The length that X.147 8.3.1 counts: the shorter of the real and the calculated route, or an undersea cable's own. */
export function effectiveLength({ routeKm, airKm, undersea }: Length): { km: Fraction; notes: Note[] } {
  if (routeKm != null) checkRange("routeKm", routeKm, { atLeast: 0, atMost: 1_000_000 });
  if (airKm != null) checkRange("airKm", airKm, { atLeast: 0, atMost: 1_000_000 });
  if (routeKm == null && undersea) throw badInput("routeKm", "an undersea cable needs its real length (X.147 8.3.1).");
  if (routeKm == null && airKm == null) throw badInput([], "give routeKm, airKm or both.");

  const km = [routeKm == null ? null : exact(routeKm), airKm == null || undersea ? null : calculatedRouteKm(airKm)]
    .filter((length) => length !== null)
    .reduce((shortest, length) => (length.lt(shortest) ? length : shortest));
  const capped = km.gt(MAX_LENGTH_KM);
  return {
    km: capped ? exact(MAX_LENGTH_KM) : km,
    notes: [
      ...noteIf(capped, "LENGTH_CAPPED", `X.147 8.3.1 counts ${toNumber(km)} km as ${MAX_LENGTH_KM} km.`),
      ...noteIf(
        routeKm != null && airKm != null && routeKm < airKm,
        "ROUTE_SHORTER_THAN_AIR",
        `A route of ${routeKm} km cannot span ${airKm} km of air distance. Are the two swapped?`,
      ),
    ],
  };
}

function calculatedRouteKm(airKm: number): Fraction {
  if (airKm >= ROUTING.shortBelowKm && airKm < ROUTING.longFromKm) return exact(ROUTING.middleKm);
  const factor = airKm < ROUTING.shortBelowKm ? ROUTING.shortFactor : ROUTING.longFactor;
  return exact(airKm).mul(exact(factor));
}
