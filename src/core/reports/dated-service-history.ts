import type { Structure } from "../design/structure.ts";
import type { Held } from "../terms/dated-terms.ts";
import { type Exclusion, spanOf } from "../terms/exclusion.ts";
import { type Interval, intersect, meets, union } from "../time/intervals.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { History } from "./history.ts";
import { serviceHistory } from "./service-history.ts";

/** A service's history under each instant's structure. A portion bears on it only while it is in the structure. */
export function datedServiceHistory(
  structures: readonly Held<Structure>[],
  historyOf: (portion: string) => History,
  exclusions: readonly Exclusion[],
  meter: WorkMeter,
): History {
  const [only] = structures;
  if (only && structures.length === 1) return serviceHistory(only.value, historyOf, exclusions, meter);
  return join(
    structures.map((part) => {
      const narrowed = new Map<string, History>();
      const historyIn = (key: string) => {
        const history = narrowed.get(key) ?? narrow(historyOf(key), part, meter);
        narrowed.set(key, history);
        return history;
      };
      meter.charge("annotation", exclusions.length);
      return serviceHistory(part.value, historyIn, exclusions, meter);
    }),
  );
}

/** A portion's history within the window only. */
function narrow(history: History, window: Interval, meter: WorkMeter): History {
  const { up, down, assumed, reported, caveats, exclusions } = history;
  meter.charge("termsPeriod");
  meter.charge("annotation", caveats.length + exclusions.length);
  const mask = [window];
  return {
    up: intersect(up, mask),
    down: intersect(down, mask),
    assumed: intersect(assumed, mask),
    ignored: [],
    reported: intersect(reported, mask),
    lastHeardAt: history.lastHeardAt,
    secondsAwaitedUntil: history.secondsAwaitedUntil,
    caveats: caveats.flatMap((caveat) => intersect([caveat], mask).map((time) => ({ ...time, note: caveat.note }))),
    exclusions: exclusions.filter((exclusion) => meets(mask, spanOf(exclusion))),
    blame: null,
  };
}

/** One history from those of windows that follow each other. */
function join(parts: readonly History[]): History {
  const exclusions = parts.flatMap((part) => part.exclusions);
  const blamed = Map.groupBy(
    parts.flatMap((part) => part.blame?.portions ?? []),
    (portion) => portion.key,
  );
  return {
    up: union(...parts.map((part) => part.up)),
    down: union(...parts.map((part) => part.down)),
    assumed: union(...parts.map((part) => part.assumed)),
    ignored: [],
    reported: parts.flatMap((part) => part.reported),
    lastHeardAt: parts.at(-1)?.lastHeardAt ?? -Infinity,
    secondsAwaitedUntil: parts.at(-1)?.secondsAwaitedUntil ?? -Infinity,
    caveats: parts.flatMap((part) => part.caveats),
    exclusions: [
      ...new Map(exclusions.map((each) => [`${each.id} ${each.from} ${each.portionKey ?? ""}`, each])).values(),
    ],
    blame: {
      portions: [...blamed].map(([key, own]) => ({
        key,
        down: union(...own.map((each) => each.down)),
        atFault: union(...own.map((each) => each.atFault)),
      })),
      atFaultCounts: parts.flatMap((part) => part.blame?.atFaultCounts ?? []),
    },
  };
}
