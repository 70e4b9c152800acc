import { portionsOf, type Structure } from "../design/structure.ts";
import type { Timeline } from "../evidence/timeline.ts";
import { type Exclusion, isProbeFault, probeFaultTime } from "../terms/exclusion.ts";
import { coveredBy, type IntervalSet, intersect, overlaps, subtract, union } from "../time/intervals.ts";
import { sum } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { Blame } from "./downtime-shares.ts";
import type { History } from "./history.ts";

/** A part of a structure, with its own timeline. */
interface Part extends Timeline {
  portion: string | null;
  members: Part[];
}

/** The structure applied to its portions' states in three-valued logic. Of their exclusions, only probe faults apply. */
export function serviceHistory(
  structure: Structure,
  historyOf: (portion: string) => History,
  exclusions: readonly Exclusion[],
  meter: WorkMeter,
): History {
  const portions = portionsOf(structure);
  const whole = evaluate(structure, historyOf, meter);
  const doubted = probeFaultTime(exclusions);
  const [up, down] = [subtract(whole.up, doubted), subtract(whole.down, doubted)];
  const seenOf = (key: string) => ({ up: subtract(historyOf(key).up, historyOf(key).assumed), down: [] });
  const restsOnSilence = portions.some((key) => historyOf(key).assumed.length > 0);
  const probeFaultsOf = (key: string) => historyOf(key).exclusions.filter(isProbeFault);
  return {
    up,
    down,
    assumed: restsOnSilence ? subtract(up, evaluate(structure, seenOf, meter).up) : [],
    ignored: [],
    reported: portions.flatMap((key) => historyOf(key).reported),
    lastHeardAt: Math.max(...portions.map((key) => historyOf(key).lastHeardAt)),
    secondsAwaitedUntil: Math.max(...portions.map((key) => historyOf(key).secondsAwaitedUntil)),
    caveats: portions.flatMap((key) => historyOf(key).caveats),
    exclusions: [
      ...exclusions.map((exclusion) => ({ ...exclusion, portionKey: null })),
      ...portions.flatMap((key) => probeFaultsOf(key).map((exclusion) => ({ ...exclusion, portionKey: key }))),
    ],
    blame: blameOf(whole, down, meter),
  };
}

function evaluate(structure: Structure, timelineOf: (portion: string) => Timeline, meter: WorkMeter): Part {
  if (typeof structure === "string") {
    const { up, down } = timelineOf(structure);
    return { up, down, portion: structure, members: [] };
  }
  const members = structure.members.map((member) => evaluate(member, timelineOf, meter));
  meter.charge("interval", sum(members.map(({ up, down }) => 5 + up.length + down.length)));
  const [ups, downs] = [members.map((member) => member.up), members.map((member) => member.down)];
  return {
    up: coveredBy(ups, structure.need),
    down: coveredBy(downs, members.length - structure.need + 1),
    portion: null,
    members,
  };
}

/** A portion is at fault while it is down, and so is every part that holds it, up to the whole. */
function blameOf(whole: Part, down: IntervalSet, meter: WorkMeter): Blame {
  const portions = new Map<string, { key: string; down: IntervalSet; atFault: IntervalSet }>();
  function descend(part: Part, holderDown: IntervalSet): void {
    meter.charge("interval", part.down.length);
    const atFault = intersect(part.down, holderDown);
    for (const member of part.members) descend(member, atFault);
    if (part.portion === null) return;
    const elsewhere = portions.get(part.portion)?.atFault ?? [];
    portions.set(part.portion, { key: part.portion, down: part.down, atFault: union(elsewhere, atFault) });
  }
  descend(whole, down);
  return { portions: [...portions.values()], atFaultCounts: overlaps([...portions.values()].map((p) => p.atFault)) };
}
