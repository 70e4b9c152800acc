import { z } from "zod";
import type { State } from "../../core/evidence/timeline.ts";
import { badInput } from "../../core/refusal.ts";
import type { Body } from "../containers/text.ts";
import { readSample } from "../sample-input.ts";
import type { Upload } from "../upload.ts";
import { readMessage, readStampedTime } from "./message.ts";

export const UPTIME_KUMA_SCHEMA = z.object({
  heartbeat: z
    .object({
      status: z.number().describe("0 down, 1 up, 2 pending, 3 maintenance."),
      time: z.string().describe("UTC, without a mark."),
      lastDownTime: z.string().nullish(),
    })
    .nullable(),
  monitor: z.object({ name: z.string().nullish() }).nullish(),
});

/** While a monitor is pending or in maintenance, Uptime Kuma does not say how the portion is. */
const STATES: State[] = ["UNAVAILABLE", "AVAILABLE", "UNKNOWN", "UNKNOWN"];

/** It sends changes only, so each sample holds until the next. */
export function readUptimeKuma(body: Body, upload: Upload): void {
  const what = "a message from Uptime Kuma with the request body application/json";
  const { heartbeat, monitor } = readMessage(body, upload, UPTIME_KUMA_SCHEMA, what);
  if (!heartbeat) {
    upload.note("NOT_EVIDENCE", "A test or a notice has no heartbeat, so nothing was stored.");
    return;
  }
  const portionOf = () => upload.portion(monitor?.name, "The monitor has no name. Give the option portion=KEY.");
  const add = (time: number, state: State) =>
    upload.addSample(portionOf(), readSample({ time, state, untilNext: true }, upload, false));
  upload.row(1, () => {
    const state = STATES[heartbeat.status];
    if (!state) throw badInput("status", `${heartbeat.status} is not 0, 1, 2 or 3.`);
    const time = readStampedTime("time", heartbeat.time, "Z");
    add(time, state);
    // It never retries, so the message of the down may have been lost.
    if (state !== "AVAILABLE" || !heartbeat.lastDownTime) return;
    const downTime = readStampedTime("lastDownTime", heartbeat.lastDownTime, "Z");
    if (downTime < time) add(downTime, "UNAVAILABLE");
  });
}
