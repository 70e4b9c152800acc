import { checkRange } from "../../core/checks.ts";
import { LIMITS } from "../../core/limits.ts";
import type { Report } from "../../core/reports/report.ts";
import type { Verdict } from "../../core/reports/verdict.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { readWindow } from "../../core/time/window.ts";
import type { Fleet } from "../../store/reports/fleet.ts";
import { loadFleet } from "../../store/reports/fleet.ts";
import { loadReports } from "../../store/reports/reports.ts";
import { findPortions } from "../../store/terms/portions.ts";
import { builder } from "../builder.ts";
import { windowArgs } from "../common.ts";
import { filterArgs, PortionType, readFilter } from "../terms/subjects.ts";
import { ReportType } from "./reports.ts";

const DEFAULT_WORST = 10;

const RankedPortionType = builder.objectRef<{ portion: Portion; report: Report }>("RankedPortion").implement({
  description: "A portion among the least available of a fleet.",
  fields: (t) => ({
    portion: t.expose("portion", { type: PortionType, description: "The portion." }),
    report: t.expose("report", { type: ReportType, description: "Its report on the fleet's window." }),
  }),
});

const FleetType = builder.objectRef<Fleet>("Fleet").implement({
  description: "Many portions judged together, as X.137 5.3 and I.355 B.2 judge the connections of a network.",
  fields(t) {
    const counting = (verdict: Verdict) =>
      t.int({
        description: `The portions whose \`overallVerdict\` is ${verdict}.`,
        resolve: (fleet) => fleet.verdicts[verdict],
      });
    return {
      portionCount: t.exposeInt("count", {
        description: "Those that match, and were not archived before the window began.",
      }),
      met: counting("MET"),
      missed: counting("MISSED"),
      inconclusive: counting("INCONCLUSIVE"),
      noObjective: counting("NO_OBJECTIVE"),
      meanAvailabilityPercent: t.exposeFloat("meanAvailabilityPercent", {
        nullable: true,
        description: "The plain mean over the portions that have an availability; null if none has.",
      }),
      percentile95UnavailabilityPercent: t.exposeFloat("percentile95UnavailabilityPercent", {
        nullable: true,
        description: "The unavailability that 95% of those portions stay within, by nearest rank.",
      }),
      worst: t.field({
        type: [RankedPortionType],
        description: "Those with the lowest availability, worst first.",
        args: {
          first: t.arg.int({ description: `How many: ${DEFAULT_WORST} by default, ${LIMITS.pageSize} at most.` }),
        },
        async resolve({ worstKeys, window }, { first }, { store }) {
          const keys = worstKeys.slice(
            0,
            checkRange("first", first ?? DEFAULT_WORST, { atLeast: 0, atMost: LIMITS.pageSize }),
          );
          const found = await findPortions(store, keys);
          const portions = keys.flatMap((key) => found.get(key) ?? []);
          const reports = await loadReports(store, portions, window);
          return portions.map((portion, index) => ({ portion, report: reports[index] as Report }));
        },
      }),
    };
  },
});

builder.queryField("fleet", (t) => {
  const { keyPrefix, labels } = filterArgs(t.arg);
  return t.field({
    type: FleetType,
    description: "All the portions that the caller's key reaches, or some of them, summed up for a window.",
    args: { ...windowArgs(t.arg), keyPrefix, labels },
    resolve(_, args, context) {
      const filter = readFilter({ ...args, includeArchived: false }, context);
      // Each group of portions has an allowance of its own, so this bounds how many fleets a request may ask for.
      context.store.meter.charge("fleet");
      return loadFleet(context.store, filter, readWindow(args));
    },
  });
});
