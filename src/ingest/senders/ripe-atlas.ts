import { z } from "zod";
import { COUNT, checkRange } from "../../core/checks.ts";
import { SECOND_MS } from "../../core/units.ts";
import { openText } from "../containers/encoding.ts";
import { jsonRecords, parseJson, startsAsJson } from "../containers/json-records.ts";
import { type Body, peek } from "../containers/text.ts";
import { readSample } from "../sample-input.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { validate } from "../validate.ts";
import { readNumber } from "../values/numbers.ts";
import { textOrNumber } from "../values/words.ts";

/** Old firmware quotes its numbers, and has no step. */
export const RIPE_ATLAS_SCHEMA = z.object({
  type: z.literal("ping"),
  msm_id: textOrNumber,
  prb_id: textOrNumber,
  timestamp: textOrNumber,
  step: textOrNumber.nullish(),
  sent: textOrNumber,
  rcvd: textOrNumber,
});

/** Probes spread their results in time, so one step would leave gaps between results that all came. */
const STEPS_HELD = 2;

export function readRipeAtlas(body: Body, upload: Upload): void {
  const text = openText(body, upload);
  if (!startsAsJson(peek(text)))
    throw new UnreadableBody(1, "This is not a JSON array or NDJSON of RIPE Atlas results.");
  const { layout, records } = jsonRecords(text);
  upload.readAs.form = layout;
  for (const { row, json } of records()) {
    upload.row(row, () => {
      const result = validate(RIPE_ATLAS_SCHEMA, parseJson(json));
      const count = (field: Exclude<keyof typeof result, "type">) =>
        checkRange(field, readNumber(field, result[field]), COUNT);
      const state = count("sent") === 0 ? "UNKNOWN" : count("rcvd") === 0 ? "UNAVAILABLE" : "AVAILABLE";
      const holdSeconds = result.step == null ? null : STEPS_HELD * count("step") || null;
      const sample = readSample({ time: count("timestamp") * SECOND_MS, state, holdSeconds }, upload, false);
      sample.holdMs ||= upload.options.holdMs ?? 0;
      upload.addSample(`ripe-atlas/${count("msm_id")}/${count("prb_id")}`, sample);
    });
  }
}
