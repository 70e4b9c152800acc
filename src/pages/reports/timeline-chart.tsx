import { type Bucket, type Buckets, bucketDurations, narrowBuckets, spansOf } from "../../core/reports/buckets.ts";
import { type CalendarUnit, calendarPeriods, periodAround } from "../../core/time/calendar.ts";
import { zoned } from "../../core/time/time-zone.ts";
import { DAY_MS, ratioOrNull, SECOND_MS } from "../../core/units.ts";
import { percent, span } from "../format.ts";

export interface Period {
  label: string;
  buckets: Buckets;
  availabilityPercent: number | null;
  unknownSeconds: number;
}

export interface Periods {
  unit: CalendarUnit;
  periods: Period[];
}

/** In the order of drawing, so that a short outage is never covered. */
const BUCKETS: Record<Bucket, string> = {
  AVAILABLE: "Available",
  UNSCHEDULED: "Unscheduled",
  EXCLUDED: "Excluded",
  UNKNOWN: "Unknown",
  UNAVAILABLE: "Unavailable",
};

/** The widths that a row is drawn in, which bound its size however often the state changes. */
const CELLS = 480;

/** By day, unless the window is too long for that. */
export function splitIntoPeriods(buckets: Buckets, timeZone: string): Periods {
  const days = (buckets.window.end - buckets.window.start) / DAY_MS;
  const unit = days < 95 ? "DAY" : days < 1100 ? "MONTH" : "YEAR";
  const labels = {
    DAY: { day: "numeric", month: "short" },
    MONTH: { month: "short", year: "numeric" },
    YEAR: { year: "numeric" },
  } as const;
  const periods = calendarPeriods(buckets.window, unit, timeZone, Infinity).map((window) => {
    const own = narrowBuckets(buckets, window);
    const { AVAILABLE: up, UNAVAILABLE: down, UNKNOWN: unknown } = bucketDurations(own);
    const label = zoned(window.start, timeZone).toPlainDate().toLocaleString("en-GB", labels[unit]);
    return {
      label,
      buckets: own,
      availabilityPercent: ratioOrNull(100 * up, up + down),
      unknownSeconds: unknown / SECOND_MS,
    };
  });
  return { unit, periods };
}

function Mark({ bucket, x, width }: { bucket: Bucket; x: number; width: number }) {
  // An outage is taller than the rest, and the others differ in pattern, so that no meaning rests on colour.
  const [y, height] = bucket === "UNAVAILABLE" ? [0, 16] : bucket === "UNSCHEDULED" ? [7, 2] : [3, 10];
  return <rect class={bucket} x={`${x.toFixed(2)}%`} width={`${width.toFixed(2)}%`} y={y} height={height} />;
}

function Strip({ buckets, unit, timeZone }: { buckets: Buckets; unit: CalendarUnit; timeZone: string }) {
  // The row stands for its whole period, also where the report has only a part of it.
  const { start, end } = periodAround(buckets.window.start, unit, timeZone);
  const cellAt = (time: number) => (CELLS * (time - start)) / (end - start);
  const drawn = new Map(Object.keys(BUCKETS).map((bucket) => [bucket as Bucket, [] as { from: number; to: number }[]]));
  for (const each of spansOf(buckets)) {
    const [from, to] = [Math.floor(cellAt(each.start)), Math.ceil(cellAt(each.end))];
    const marks = drawn.get(each.bucket) ?? [];
    const last = marks.at(-1);
    if (last && last.to >= from) last.to = to;
    else marks.push({ from, to });
  }
  const totals = Object.entries(bucketDurations(buckets)).filter(([, ms]) => ms > 0);
  return (
    <svg height="16" role="img">
      <title>{totals.map(([bucket, ms]) => `${BUCKETS[bucket as Bucket]} ${span(ms / 1000)}`).join(", ")}</title>
      {[...drawn].flatMap(([bucket, marks]) =>
        marks.map(({ from, to }) => (
          <Mark bucket={bucket} x={(100 * from) / CELLS} width={(100 * (to - from)) / CELLS} />
        )),
      )}
    </svg>
  );
}

export function TimelineChart({ unit, periods, timeZone, places }: Periods & { timeZone: string; places: number }) {
  return (
    <figure class={periods.some((each) => each.unknownSeconds > 0) ? "timeline gaps" : "timeline"}>
      <svg class="patterns" aria-hidden="true">
        <pattern id="unknown" width="4" height="4" patternUnits="userSpaceOnUse">
          <rect width="4" height="4" fill="#fdf0c8" />
          <circle cx="2" cy="2" r="0.9" fill="#8a6100" />
        </pattern>
        <pattern id="excluded" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
          <rect width="5" height="5" fill="#e3ebfb" />
          <rect width="1.8" height="5" fill="#3d5fa8" />
        </pattern>
      </svg>
      <ul class="legend">
        {Object.entries(BUCKETS)
          .reverse()
          .map(([bucket, label]) => (
            <li>
              <svg width={bucket === "UNAVAILABLE" ? 8 : 22} height="16" aria-hidden="true">
                <Mark bucket={bucket as Bucket} x={0} width={100} />
              </svg>
              {label}
            </li>
          ))}
      </ul>
      {unit === "DAY" && (
        <div class="row" aria-hidden="true">
          <span />
          <span class="hours">
            {["00", "06", "12", "18", "24"].map((hour) => (
              <span>{hour}</span>
            ))}
          </span>
        </div>
      )}
      {periods.map(({ label, buckets, availabilityPercent, unknownSeconds }) => (
        <div class="row">
          <span>{label}</span>
          <Strip buckets={buckets} unit={unit} timeZone={timeZone} />
          <span class={buckets.down.length > 0 ? "number hit" : "number"}>{percent(availabilityPercent, places)}</span>
          {unknownSeconds > 0 && <span class="gap">{`${span(unknownSeconds)} unknown`}</span>}
        </div>
      ))}
      <figcaption>
        A percentage is of the time with a known state. Short stretches are drawn wider than they were, so that each one
        shows.
      </figcaption>
    </figure>
  );
}
