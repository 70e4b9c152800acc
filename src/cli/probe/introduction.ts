import { LIMITS } from "../../core/limits.ts";
import { fewestAttemptsFor } from "../../core/testing/sprt.ts";
import { performanceAtHypothesis } from "../../core/testing/sprt-performance.ts";
import { formatTime } from "../../core/time/instants.ts";
import { SECOND_MS, toPercent } from "../../core/units.ts";
import { WorkMeter } from "../../core/work-meter.ts";
import type { Settings } from "./settings.ts";

const percent = (ratio: number) => `${Number(toPercent(ratio).toPrecision(3))}%`;

/** What the probe will do, and how often it will be wrong. The rates are exact, as `sprt` gives them. */
export function introduction({ targets, plan, periodMs, timeoutMs, sprt, url }: Settings): string {
  const meter = new WorkMeter(LIMITS.workWithKey);
  const [up, down] = (["AVAILABLE", "UNAVAILABLE"] as const).map((state) => fewestAttemptsFor(sprt, state, meter));
  const falseDown = performanceAtHypothesis(sprt, "z", meter).probabilityOfUnavailable;
  const falseUp = performanceAtHypothesis(sprt, "threshold", meter).probabilityOfAvailable;
  const [only] = targets.length === 1 ? targets : [];
  const when = plan
    ? `at the plan's remaining times (${plan.length}), next at ${formatTime(plan[0] as number)}`
    : `every ${periodMs / SECOND_MS} s`;
  const hasty = timeoutMs < SECOND_MS ? " So a slower link counts as down: for one, raise --every or --timeout." : "";
  const page = only ? `portion?${new URLSearchParams({ key: only.key })}` : "fleet";
  return `Testing ${only?.key ?? `${targets.length} targets`} ${when}.
An attempt fails after ${timeoutMs / SECOND_MS} s.${hasty}
From the start, ${up} successes in a row decide up, and ${down} failures down.
A link that fails ${percent(sprt.z)} of attempts is called down in ${percent(falseDown)} of tests.
One that fails ${percent(sprt.threshold)} is called up in ${percent(falseUp)}.
Report: ${url.replace(/\/+$/, "")}/${page}
`;
}
