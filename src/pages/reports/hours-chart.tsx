import type { HourOfDay } from "../../core/reports/hours-of-day.ts";
import { percent, span } from "../format.ts";
import { Table, VerdictBadge } from "../parts.tsx";

const [HEIGHT, TOP, BOTTOM] = [130, 12, 106];
const LABEL_EVERY = 3;

const hourName = (hour: number) => String(hour).padStart(2, "0");
const rangeOf = (hour: number) => `${hourName(hour)}:00 to ${hourName(hour + 1)}:00`;

/** Availability in each hour of the local day. A bar hangs from 100%, so that a bad hour stands out. */
export function HoursChart({ hours, timeZone, places }: { hours: HourOfDay[]; timeZone: string; places: number }) {
  const lossOf = ({ availabilityPercent }: HourOfDay) => 100 - (availabilityPercent ?? 100);
  const worst = hours.reduce((a, b) => (lossOf(b) > lossOf(a) ? b : a));
  const lengthOf = (hour: HourOfDay) => Math.max(1.5, ((BOTTOM - TOP) * lossOf(hour)) / lossOf(worst));
  const x = (hour: number) => `${((100 * hour) / hours.length).toFixed(2)}%`;
  const rows = hours.map((each) => [
    rangeOf(each.hour),
    percent(each.availabilityPercent, places),
    span(each.unavailableSeconds),
    span(each.unknownSeconds),
    <VerdictBadge verdict={each.verdict} />,
  ]);
  const missed = hours.filter(({ verdict }) => verdict === "MISSED").length;
  return (
    <>
      <h2>Availability by hour of day</h2>
      {lossOf(worst) === 0 ? (
        <p>No hour of the day had an outage.</p>
      ) : (
        <figure class="chart">
          <svg height={HEIGHT} role="img">
            <title>Availability in each hour of the day. The table below has the same figures.</title>
            {[
              [TOP, "100%"],
              [BOTTOM, percent(worst.availabilityPercent, places)],
            ].map(([y, label]) => (
              <>
                <line class="grid" x2="100%" y1={y} y2={y} />
                <text x="-8" y={y} dy="4" text-anchor="end">
                  {label}
                </text>
              </>
            ))}
            {hours.map((each) => (
              <>
                {each.hour % LABEL_EVERY === 0 && (
                  <text x={x(each.hour)} y={HEIGHT - 6}>
                    {hourName(each.hour)}
                  </text>
                )}
                {lossOf(each) > 0 && (
                  <rect
                    class={each.verdict === "MISSED" ? "below" : "above"}
                    x={x(each.hour)}
                    width="3.6%"
                    y={TOP}
                    height={lengthOf(each).toFixed(1)}
                  >
                    <title>{`${rangeOf(each.hour)}: ${percent(each.availabilityPercent, places)}`}</title>
                  </rect>
                )}
              </>
            ))}
          </svg>
          <figcaption>
            {`The worst hour is ${rangeOf(worst.hour)}, ${timeZone}.`}
            {missed > 0 && ` The objective is missed in ${missed} of the 24, shown in red.`}
          </figcaption>
        </figure>
      )}
      <details class="screen">
        <summary>Each hour's figures</summary>
        <Table
          label="Hours of the day"
          headings={["Hour", "#Availability", "#Unavailable", "#Unknown", "Verdict"]}
          rows={rows}
        />
      </details>
    </>
  );
}
