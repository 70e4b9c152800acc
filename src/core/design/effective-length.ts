import { checkRange, type Maybe } from "../checks.ts";
import { exact, toNumber } from "../math/exact.ts";
import { type Note, noteIf } from "../note.ts";
import { badInput } from "../refusal.ts";
import { MAX_LENGTH_KM, ROUTING } from "../standards/x147.ts";

export interface Length {
  routeKm?: Maybe<number>;
  airKm?: Maybe<number>;
  undersea?: Maybe<boolean>;
}

/** X.147 8.3.1: the shorter of the real route and the calculated one, but an undersea cable's own length. */
export function effectiveLength({ routeKm, airKm, undersea }: Length): { km: number; notes: Note[] } {
  if (routeKm != null) checkRange("routeKm", routeKm, { atLeast: 0, atMost: 1_000_000 });
  if (airKm != null) checkRange("airKm", airKm, { atLeast: 0, atMost: 1_000_000 });
  if (routeKm == null && undersea) throw badInput("routeKm", "an undersea cable needs its real length (X.147 8.3.1).");
  if (routeKm == null && airKm == null) throw badInput([], "give routeKm, airKm or both.");

  const km = Math.min(routeKm ?? Infinity, airKm == null || undersea ? Infinity : calculatedRouteKm(airKm));
  return {
    km: Math.min(km, MAX_LENGTH_KM),
    notes: [
      ...noteIf(km > MAX_LENGTH_KM, "LENGTH_CAPPED", `X.147 8.3.1 counts ${km} km as ${MAX_LENGTH_KM} km.`),
      ...noteIf(
        routeKm != null && airKm != null && routeKm < airKm,
        "ROUTE_SHORTER_THAN_AIR",
        `A route of ${routeKm} km cannot span ${airKm} km of air distance. Are the two swapped?`,
      ),
    ],
  };
}

function calculatedRouteKm(airKm: number): number {
  if (airKm >= ROUTING.shortBelowKm && airKm < ROUTING.longFromKm) return ROUTING.middleKm;
  const factor = airKm < ROUTING.shortBelowKm ? ROUTING.shortFactor : ROUTING.longFactor;
  return toNumber(exact(airKm).mul(exact(factor)));
}
