import { scaleLinear } from "d3-scale";
import { objectivePercent, percent, span } from "../format.ts";
import type { Period } from "./timeline-chart.tsx";

const [HEIGHT, TOP, BOTTOM] = [190, 12, 166];
const MAX_LABELS = 5;

/** 99.9% is three nines. A plain scale would press all that matters into its top pixel. */
const ninesOf = (value: number) => -Math.log10(1 - value / 100);

/** The stretches of periods that share an objective, by their indexes. */
function levelsOf(objectives: (number | undefined)[]) {
  const levels: { objective: number; from: number; to: number }[] = [];
  for (const [index, objective] of objectives.entries()) {
    const last = levels.at(-1);
    if (last?.to === index && last.objective === objective) last.to++;
    else if (objective !== undefined) levels.push({ objective, from: index, to: index + 1 });
  }
  return levels;
}

/** `objectives` has one for each period, since a mean over all of them would pass a month that missed its own. */
export function AvailabilityChart({
  periods,
  objectives,
  places,
}: {
  periods: Period[];
  objectives: (number | undefined)[];
  places: number;
}) {
  const levels = levelsOf(objectives);
  const most = Math.max(
    4,
    ...levels.map(({ objective }) => (objective < 100 ? Math.ceil(ninesOf(objective) + 0.5) : 0)),
  );
  const scale = scaleLinear([0, most + 1], [BOTTOM, TOP]);
  // Only exactly 100% reaches the top line.
  const y = (value: number) => scale(value === 100 ? most + 1 : Math.min(ninesOf(value), most + 0.6)).toFixed(1);
  const x = (index: number) => `${((100 * index) / periods.length).toFixed(2)}%`;
  const isBelow = (value: number, index: number) => value < (objectives[index] ?? 0);
  const named =
    levels.length === 1 ? `the objective, ${objectivePercent(levels[0]?.objective)}` : "each period's own objective";
  const step = Math.ceil(most / 5);
  const ticks = Array.from({ length: most + 1 }, (_, nines) => Number((100 - 100 / 10 ** nines).toFixed(12))).filter(
    (_, i) => i % step === 0,
  );
  const labelEvery = Math.ceil(periods.length / MAX_LABELS);
  return (
    <figure class="chart">
      <svg height={HEIGHT} role="img">
        <title>Availability in each period against the objective. The timeline has the same figures as text.</title>
        {[...ticks, 100].map((tick) => (
          <>
            <line class="grid" x2="100%" y1={y(tick)} y2={y(tick)} />
            <text x="-8" y={y(tick)} dy="4" text-anchor="end">
              {tick > 99.99 && tick < 100 ? `${Math.round(ninesOf(tick))} nines` : `${tick}%`}
            </text>
          </>
        ))}
        {levels.map(({ objective, from, to }) => (
          <line class="objective" x1={x(from)} x2={x(to)} y1={y(objective)} y2={y(objective)} />
        ))}
        {periods.map(({ label, availabilityPercent: value, unknownSeconds }, index) => (
          <svg x={x(index + 0.5)} role="presentation">
            {index % labelEvery === 0 && (
              <text y={HEIGHT - 6} text-anchor="middle">
                {label}
              </text>
            )}
            {value !== null && (
              <g
                class={`${isBelow(value, index) ? "below" : "above"}${unknownSeconds > 0 ? " partly" : ""}`}
                transform={`translate(0 ${y(value)})`}
              >
                <title>{`${label}: ${percent(value, places)}${unknownSeconds > 0 ? `, with ${span(unknownSeconds)} unknown` : ""}`}</title>
                {isBelow(value, index) ? <path d="M-5 -4h10l-5 9z" /> : <circle r="3.5" />}
              </g>
            )}
          </svg>
        ))}
      </svg>
      <figcaption>
        {levels.length > 0 && `The dashed line is ${named}; ▼ is below it. `}
        Each step up is ten times less downtime. A period that is partly unknown has a hollow mark, and one with no
        known state has none.
      </figcaption>
    </figure>
  );
}
