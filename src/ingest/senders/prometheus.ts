import { z } from "zod";
import { checkEvidenceTime, DEFAULT_HOLD_MS } from "../../core/evidence/sample.ts";
import type { State } from "../../core/evidence/timeline.ts";
import { checkCount } from "../../core/limits.ts";
import { badInput, quote, Refusal } from "../../core/refusal.ts";
import { SECOND_MS } from "../../core/units.ts";
import { unsettled } from "../advice.ts";
import { openText } from "../containers/encoding.ts";
import { itemsAtDepth, parseJson } from "../containers/json-records.ts";
import type { Body } from "../containers/text.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { validate } from "../validate.ts";
import type { StateRule } from "../values/states.ts";
import { stateOf, suggestStates } from "../values/states.ts";
import { parseMessage, portionOfLabels } from "./message.ts";

const SERIES = z.object({
  metric: z.record(z.string(), z.string()),
  values: z.array(z.tuple([z.number(), z.string()])).describe('Seconds since 1970, and "1", "0" or "NaN".'),
});

const data = z.object({ resultType: z.literal("matrix"), result: z.array(SERIES) });
export const PROMETHEUS_SCHEMA = z.object({ status: z.literal("success"), data });
const ENVELOPE = z.object({
  status: z.string(),
  error: z.string().optional(),
  warnings: z.array(z.string()).nullish(),
  isPartial: z.boolean().nullish(),
  data: data.optional(),
});

const RESULT_DEPTH = 3;
const STATES = new Map<string, State>([
  ["1", "AVAILABLE"],
  ["0", "UNAVAILABLE"],
  ["NaN", "UNKNOWN"],
]);

/** The state that a point's value shows. No rule, not even `*`, gives one to NaN. */
export function stateOfPoint(value: string, rules: readonly StateRule[]): State | undefined {
  return rules.length > 0 && value !== "NaN" ? stateOf(value, rules) : STATES.get(value);
}

const toMs = (seconds: number) => Math.round(seconds * SECOND_MS);
const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** A `query_range` answer. Each point holds for one step, so a missing one leaves the state unknown. */
export function readPrometheus(body: Body, upload: Upload): void {
  const text = openText(body, upload);
  // Series are parsed one at a time, as a whole answer would take many times its size in memory.
  const allSeries = () =>
    itemsAtDepth(text, RESULT_DEPTH, "result", (envelope) => {
      const { status, error, warnings, isPartial, data } = parseMessage(
        envelope,
        ENVELOPE,
        "an answer from Prometheus's query_range",
      );
      if (status !== "success" || !data) throw new UnreadableBody(1, `Prometheus's query failed: ${quote(error)}.`);
      if (warnings?.length) upload.note("SENDER_WARNED", `The answer carries the warning ${quote(warnings[0])}.`);
      if (isPartial) {
        upload.note(
          "ANSWER_PARTIAL",
          "The answer has isPartial: a part of the store did not reply, so points may be missing. Ask again, and send that too.",
        );
      }
    });
  const holdMs = upload.options.holdMs ?? stepOf(allSeries());
  if (holdMs > 0 && upload.options.holdMs === undefined) {
    upload.note("STEP_INFERRED", `Each point holds for ${holdMs / SECOND_MS} s, the step that the points show.`);
  }
  const portions = new Set<string>();

  for (const { row, json } of allSeries()) {
    upload.row(row, () => {
      const { metric, values } = validate(SERIES, parseJson(json));
      const portion = portionOfLabels(metric, upload);
      if (holdMs === 0)
        throw badInput("values", "the points show no regular step. Give it as the option hold=SECONDS.");
      for (const [seconds] of values) checkEvidenceTime("values", toMs(seconds), upload.now);
      checkCount(upload.accepted + values.length, upload.limits.rows, "points");
      if (portions.has(portion)) {
        upload.note("SERIES_MERGED", `Several series are for ${quote(portion)}. Where they differ, 0 wins.`);
      }
      portions.add(portion);
      const unreadable = values.filter(([seconds, value]) => {
        const state = stateOfPoint(value, upload.options.states);
        if (state) upload.addSample(portion, { time: toMs(seconds), state, holdMs, test: null });
        return !state;
      });
      if (unreadable.length === 0) return;
      const seen = [...new Set(values.map(([, value]) => value))];
      throw unsettled(
        "values",
        `points left out as not 1, 0 or NaN: ${unreadable.length}, such as ${quote(unreadable[0])}.`,
        [suggestStates(seen, upload.options.states)],
      );
    });
  }
}

/** An answer does not state its step, but all its points lie on one grid. 0 if they show none. */
function stepOf(allSeries: Iterable<{ json: string }>): number {
  let [step, origin, closest, closestSeen] = [0, Number.NaN, Infinity, 0];
  for (const { json } of allSeries) {
    let previous = -Infinity;
    for (const time of timesOf(json)) {
      origin ||= time;
      step = gcd(step, Math.abs(time - origin));
      if (time - previous <= closest) closestSeen = time - previous < closest ? 1 : closestSeen + 1;
      closest = Math.min(closest, time - previous);
      previous = time;
    }
  }
  // Raw samples, as from a range selector, are off any grid, and would seem to have a step of a millisecond.
  if (step < SECOND_MS && step !== closest) return 0;
  // A filtered query leaves few points, far apart, whose spacing is no step.
  return step > DEFAULT_HOLD_MS && (step !== closest || closestSeen < 2) ? 0 : step;
}

function timesOf(json: string): number[] {
  try {
    return validate(SERIES, parseJson(json))
      .values.map(([seconds]) => toMs(seconds))
      .filter(Number.isSafeInteger);
  } catch (error) {
    if (error instanceof Refusal && error.code === "BAD_USER_INPUT") return [];
    throw error;
  }
}
