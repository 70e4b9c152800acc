import { noteIf } from "../note.ts";
import { MAX_TRANSIT_NETWORKS } from "../standards/x147.ts";
import { type EndToEnd, endToEnd, type PortionSpec, readPortions } from "./end-to-end.ts";

/**
 * The figures of portions in series: availabilities multiply and failure rates add (X.137 B.2, I.355 B.1, X.147 8.4).
 */
export function concatenate(specs: readonly PortionSpec[]): EndToEnd {
  const portions = readPortions(specs);
  let availability = 1;
  let unavailability = 0;
  for (const { dependability } of portions) {
    unavailability += availability * dependability.unavailability;
    availability *= dependability.availability;
  }
  const result = endToEnd(
    availability,
    unavailability,
    portions.map((portion) => ({
      ...portion,
      birnbaumImportance: availability / portion.dependability.availability,
      singlePointOfFailure: true,
    })),
  );

  const transits = specs.filter((spec) => spec.type === "X147_TRANSIT_NETWORK").length;
  result.notes.push(
    ...noteIf(
      transits > MAX_TRANSIT_NETWORKS,
      "TOO_MANY_TRANSIT_NETWORKS",
      `There are ${transits} transit networks; X.147 8.4 recommends at most ${MAX_TRANSIT_NETWORKS}.`,
    ),
    ...noteIf(
      new Set(portions.map((portion) => portion.name)).size < portions.length,
      "NAME_REPEATED",
      "Portions with one name were counted as separate portions.",
    ),
  );
  return result;
}
