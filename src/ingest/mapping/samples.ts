import { z } from "zod";
import type { Body } from "../containers/text.ts";
import { readSample, type SampleInput } from "../sample-input.ts";
import { PROFILE_SCHEMA, TEST_SCHEMA } from "../test-schema.ts";
import type { Upload } from "../upload.ts";
import { readNumber } from "../values/numbers.ts";
import { isGiven, readFlag, readState, textOrNumber, word } from "../values/words.ts";
import { PORTION_ALIASES, type RowFormat } from "./fields.ts";
import { openRecords } from "./records.ts";

export const PORTION_FIELD = textOrNumber.nullish().describe("The portion's key; by default the `portion` option.");
export const TIME_ALIASES = "timestamp datetime dateandtime ts checkedat measuredat observedat at when epoch unixtime";

export const LOST_SECONDS = "Did a spreadsheet drop the seconds, or is the portion in another column?";

const schema = z.object({
  portion: PORTION_FIELD,
  time: textOrNumber.nullish().describe("When the state was seen. A lone JSON sample may leave it out."),
  state: word.nullish().describe("AVAILABLE, UNAVAILABLE or UNKNOWN; or up and down, true and false, 1 and 0."),
  profile: PROFILE_SCHEMA.nullish().describe("Whose criteria judge `test`."),
  test: TEST_SCHEMA.nullish().describe("In JSON, in place of `state`: the results of a minimal test."),
  holdSeconds: textOrNumber.nullish().describe("How long this sample holds, in place of the portion's hold."),
  untilNext: word.nullish().describe("Hold until the next sample, however late that is."),
});

export const SAMPLE_ROWS: RowFormat<keyof typeof schema.shape> = {
  schema,
  aliases: {
    portion: PORTION_ALIASES,
    time: [TIME_ALIASES, "createdat recordedat"],
    state: ["status", "up isup available success probesuccess ok online reachable", "result availability", "value"],
    holdSeconds: ["hold holds"],
  },
  times: { time: "date day" },
  required: ["time", "state"],
  jsonOnly: ["profile", "test"],
};

export function readSamples(body: Body, upload: Upload): void {
  const { eachRow, times, lone } = openRecords(body, SAMPLE_ROWS, upload);
  eachRow(({ row, values }) => {
    upload.row(row, () => {
      const { portion, time, state, profile, test, holdSeconds, untilNext } = values();
      const input = {
        time: time == null ? null : times.read("time", time, row),
        state: state == null ? null : readState(state),
        profile: profile as SampleInput["profile"],
        test: test as SampleInput["test"],
        holdSeconds: isGiven(holdSeconds) ? readNumber("holdSeconds", holdSeconds) : null,
        untilNext: isGiven(untilNext) && readFlag("untilNext", untilNext),
      };
      const sample = readSample(input, upload, lone);
      sample.holdMs ||= upload.options.holdMs ?? 0;
      const key = upload.portion(portion);
      upload.addSample(key, sample);
      if (upload.spacing.add(key, sample)) {
        upload.note(
          "SAME_INSTANT",
          `Row ${row} has the portion and time of an earlier one with another state, and down wins. ${LOST_SECONDS}`,
        );
      }
      if (time == null && upload.notes.length > 0)
        upload.note("TIME_OF_ARRIVAL", "The sample has no time, so it is dated now.");
    });
  });
}
