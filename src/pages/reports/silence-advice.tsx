import { needsEarliestTime } from "../../core/reports/portion-history.ts";
import type { Report } from "../../core/reports/report.ts";
import type { Portion } from "../../core/terms/portion.ts";
/** Whether all that is known of the portion is outages, so that it seems never to be available. */
export function knowsOnlyOutages({ whenSilent }: Portion, report: Report): boolean {
  return whenSilent === "UNKNOWN" && report.availabilityPercent === 0 && report.unknownSeconds > 0;
}

/** Whether a list of outages alone leaves the start of the period unknown. */
function startsLate(portion: Portion, { unknownSeconds, buckets: { up, down, counted } }: Report): boolean {
  const start = counted[0]?.start;
  return needsEarliestTime(portion) && unknownSeconds > 0 && up[0]?.start !== start && down[0]?.start !== start;
}

/** Points to the settings without which a list of outages gives a misleading figure. */
export function SilenceAdvice({ portion, report, settings }: { portion: Portion; report: Report; settings: string }) {
  if (knowsOnlyOutages(portion, report)) {
    return (
      <p class="notice screen">
        Only outages are known, so none of the time is available. If every outage is reported,{" "}
        <a href={settings}>count the other time as available</a>.
      </p>
    );
  }
  if (!startsLate(portion, report)) return null;
  return (
    <p class="notice screen">
      The time before its first evidence is unknown. If outages were reported before then,{" "}
      <a href={settings}>say since when</a>.
    </p>
  );
}
