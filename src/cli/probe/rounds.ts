import { z } from "zod";
import { formatTime } from "../../core/time/instants.ts";
import { readStampedTime } from "../../ingest/senders/message.ts";
import { Failure } from "../failure.ts";

const TIMES = z.array(z.string());
const PLAN = z.union([
  TIMES,
  z
    .object({ data: z.object({ samplingPlan: z.object({ times: TIMES }) }) })
    .transform(({ data }) => data.samplingPlan.times),
]);

/** The times still to come, in order, from the answer to a `samplingPlan` query or from its list of times alone. */
export function readPlan(json: string, periodMs: number): number[] {
  const { data: written } = PLAN.safeParse(JSON.parse(json));
  if (!written) throw new Failure("it is neither the answer to { samplingPlan { times } } nor a list of times.");
  const times = written.map((text) => readStampedTime("times", text)).sort((a, b) => a - b);
  const early = times.find((time, index) => time - (times[index - 1] ?? -Infinity) < periodMs);
  if (early) throw new Failure(`the test before ${formatTime(early)} could still be running then. Lower --every.`);
  const ahead = times.filter((time) => time >= Date.now());
  if (ahead.length > 0) return ahead;
  throw new Failure("none of its times is still to come.");
}

/** When each round of tests starts. After a sleep it gives one round that was missed whole, and skips the others. */
export function* everyPeriod(periodMs: number): Generator<number> {
  for (let start = Date.now(); ; ) {
    const missed = Math.floor((Date.now() - start) / periodMs);
    yield start;
    start += Math.max(1, missed) * periodMs;
  }
}
