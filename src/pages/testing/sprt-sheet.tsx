import { scaleLinear } from "d3-scale";
import { checkRange } from "../../core/checks.ts";
import { decisionTable, designSprt, fewestAttemptsFor, type SprtRow } from "../../core/testing/sprt.ts";
import { performanceAtHypothesis } from "../../core/testing/sprt-performance.ts";
import type { WorkMeter } from "../../core/work-meter.ts";
import type { Query } from "../../http/query.ts";
import { readNumber } from "../../ingest/values/numbers.ts";
import { NONE } from "../format.ts";
import { Figure, Table } from "../parts.tsx";

const MAX_ROWS = 500;
const [HEIGHT, TOP, BOTTOM] = [300, 10, 256];

export function sprtSheet(query: Query, meter: WorkMeter) {
  const number = (name: string, otherwise: number) => (query[name] ? readNumber(name, query[name]) : otherwise);
  const boundary = query.boundary === "STRICT" ? "STRICT" : "INCLUSIVE";
  const test = designSprt({ z: number("z", 0.7), error: number("error", 0.05), threshold: 0.9, boundary });
  const [good, bad] = [performanceAtHypothesis(test, "z", meter), performanceAtHypothesis(test, "threshold", meter)];
  const usual = Math.min(MAX_ROWS, 10 * Math.ceil(Math.max(good.expectedAttempts, bad.expectedAttempts) / 5));
  const attempts = checkRange("attempts", number("attempts", usual), { atLeast: 1, atMost: MAX_ROWS, whole: true });
  const rows = decisionTable(test, attempts, meter);
  const expected = (value: number) => `${value.toFixed(1)} attempts on average`;
  return (
    <>
      <p class="kicker">Sequential test of call set-up · {boundary === "STRICT" ? "I.355" : "X.137"} A.4</p>
      <h1>{`Test sheet for z = ${test.z}, error ${test.error}`}</h1>
      <p class="lead">
        Place calls one after another, and count those that fail. After each, read its row. Stop at the first that
        decides.
      </p>
      <form class="controls" action="/sprt">
        <label>
          z, below 0.9 <input name="z" value={String(test.z)} inputmode="decimal" size={8} />
        </label>
        <label>
          Error, below 0.5 <input name="error" value={String(test.error)} inputmode="decimal" size={8} />
        </label>
        <label>
          Rows <input name="attempts" value={query.attempts} placeholder={String(usual)} inputmode="numeric" size={5} />
        </label>
        <label>
          On a boundary
          <select name="boundary">
            <option value="INCLUSIVE">Decide (X.137)</option>
            <option value="STRICT" selected={boundary === "STRICT"}>
              Go on (I.355)
            </option>
          </select>
        </label>
        <button type="submit">Show</button>
      </form>
      <dl class="figures">
        <Figure label="Quickest “available”" value={String(fewestAttemptsFor(test, "AVAILABLE", meter))}>
          successes in a row (L)
        </Figure>
        <Figure label="Quickest “unavailable”" value={String(fewestAttemptsFor(test, "UNAVAILABLE", meter))}>
          failures in a row (U)
        </Figure>
        <Figure label="Wrongly “unavailable”" value={good.probabilityOfUnavailable.toPrecision(3)}>
          {`if a share of ${test.z} fail; ${expected(good.expectedAttempts)}`}
        </Figure>
        <Figure label="Wrongly “available”" value={bad.probabilityOfAvailable.toPrecision(3)}>
          {`if a share of ${test.threshold} fail; ${expected(bad.expectedAttempts)}`}
        </Figure>
      </dl>
      <Boundaries rows={rows} />
      <div class="sheet">
        <Table
          label="Decision table"
          headings={["#Attempt", "#Available at failures up to", "#Unavailable at failures from", "Failures so far"]}
          rows={rows.map((row) => [
            row.attempts,
            row.availableAtMostFailures ?? NONE,
            row.unavailableAtLeastFailures ?? NONE,
            "",
          ])}
        />
      </div>
    </>
  );
}

function Boundaries({ rows }: { rows: SprtRow[] }) {
  const [first, last] = [rows[0], rows.at(-1)] as [SprtRow, SprtRow];
  const across = scaleLinear([1, Math.max(2, last.attempts)], [0, 100]);
  const up = scaleLinear([0, Math.max(last.attempts, last.upperBoundary)], [BOTTOM, TOP]).nice();
  const x = (attempts: number) => `${across(attempts).toFixed(2)}%`;
  const line = (kind: string, side: "lowerBoundary" | "upperBoundary") => (
    <line class={kind} x1={x(1)} x2={x(last.attempts)} y1={up(first[side])} y2={up(last[side])} />
  );
  return (
    <figure class="chart">
      <svg height={HEIGHT} role="img">
        <title>The two boundaries: failures against attempts. The table has the same figures.</title>
        {up
          .ticks(6)
          .filter(Number.isInteger)
          .map((tick) => (
            <>
              <line class="grid" x2="100%" y1={up(tick)} y2={up(tick)} />
              <text x="-8" y={up(tick)} dy="4" text-anchor="end">
                {String(tick)}
              </text>
            </>
          ))}
        {across
          .ticks(8)
          .filter(Number.isInteger)
          .map((tick) => (
            <>
              <line class="grid" x1={x(tick)} x2={x(tick)} y1={TOP} y2={BOTTOM} />
              <text x={x(tick)} y={BOTTOM + 18} text-anchor="middle">
                {String(tick)}
              </text>
            </>
          ))}
        <svg class="clipped" height={BOTTOM} role="presentation">
          {line("upper", "upperBoundary")}
          {line("lower", "lowerBoundary")}
        </svg>
        <text class="region" x="3%" y={TOP + 24}>
          Unavailable: above the solid line
        </text>
        <text class="region" x="98%" y={BOTTOM - 12} text-anchor="end">
          Available: below the dashed line
        </text>
        <text x="50%" y={HEIGHT - 4} text-anchor="middle">
          Attempts
        </text>
        <text transform={`translate(-42 ${(TOP + BOTTOM) / 2}) rotate(-90)`} text-anchor="middle">
          Failures
        </text>
      </svg>
      <figcaption>
        Between the lines, go on. A set-up error counts as a failure. A dash in the table means not yet.
      </figcaption>
    </figure>
  );
}
