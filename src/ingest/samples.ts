import { z } from "zod";
import { badInput, quote } from "../core/refusal.ts";
import { parseRfc3339 } from "../core/time.ts";
import { PORTION_ALIASES, type RowFormat } from "./files/fields.ts";
import { openRecords } from "./files/records.ts";
import type { Body } from "./files/text.ts";
import type { Reading } from "./reading.ts";
import { readSample, type SampleInput } from "./sample-input.ts";
import { PROFILE_SCHEMA, TEST_SCHEMA } from "./test-schema.ts";
import { readFlag, readNumber, readState, readText, textOrNumber, word } from "./values.ts";

const schema = z.object({
  portion: textOrNumber.nullish().describe("The portion's key; by default the `portion` option."),
  time: textOrNumber.nullish().describe("When the state was seen. A lone JSON sample may leave it out."),
  state: word.nullish().describe("AVAILABLE, UNAVAILABLE or UNKNOWN; or up and down, true and false, 1 and 0."),
  profile: PROFILE_SCHEMA.nullish().describe("Whose criteria judge `test`."),
  test: TEST_SCHEMA.nullish().describe("In JSON, in place of `state`: the results of a minimal test."),
  holdSeconds: textOrNumber.nullish().describe("How long this sample holds, in place of the portion's hold."),
  untilNext: word.nullish().describe("Hold until the next sample, however late that is."),
});

export const SAMPLE_ROWS: RowFormat<keyof typeof schema.shape> = {
  schema,
  aliases: { portion: PORTION_ALIASES },
  required: ["time", "state"],
  jsonOnly: ["profile", "test"],
};

export function readSamples(body: Body, reading: Reading): void {
  const records = openRecords(body, SAMPLE_ROWS, reading);
  for (const { row, values } of records.rows()) {
    reading.row(row, () => {
      const { portion, time, state, profile, test, holdSeconds, untilNext } = values();
      const input = {
        time: time == null ? null : readTime(time),
        state: state == null ? null : readState(state),
        profile: profile as SampleInput["profile"],
        test: test as SampleInput["test"],
        holdSeconds: holdSeconds == null ? null : readNumber("holdSeconds", holdSeconds),
        untilNext: untilNext != null && readFlag("untilNext", untilNext),
      };
      const sample = readSample(input, reading, records.lone);
      sample.holdMs ||= reading.options.holdMs ?? 0;
      reading.sink.addSample(reading.portion(readText(portion)), sample);
      reading.accepted++;
    });
  }
}

function readTime(value: unknown): number {
  const time = parseRfc3339(String(value));
  if (time === null) throw badInput("time", `${quote(value)} is not an RFC 3339 time, such as 2025-03-14T10:00:00Z.`);
  return time;
}
