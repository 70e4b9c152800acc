import { z } from "zod";
import { badInput } from "../../core/refusal.ts";
import type { Body } from "../containers/text.ts";
import { addSeries } from "../seconds-input.ts";
import type { Upload } from "../upload.ts";
import { readNumber } from "../values/numbers.ts";
import { isGiven, textOrNumber } from "../values/words.ts";
import { noteDoubts } from "./doubts.ts";
import { PORTION_ALIASES, type RowFormat } from "./fields.ts";
import { openRecords } from "./records.ts";
import { LOST_SECONDS, PORTION_FIELD, TIME_ALIASES } from "./samples.ts";

const schema = z.object({
  portion: PORTION_FIELD,
  start: textOrNumber.describe("When the first second began. In a table it is the column `time`."),
  bitErrors: z
    .union([z.array(z.number()), z.number(), z.string()], "expected a list of counts")
    .describe("The errors in each second from the start. In a table, one count a row."),
  bitRate: textOrNumber.nullish().describe("In bit/s; by default 64000."),
});

export const SECONDS_ROWS: RowFormat<keyof typeof schema.shape> = {
  schema,
  aliases: {
    portion: PORTION_ALIASES,
    start: ["time", `${TIME_ALIASES} starttime second`],
    bitErrors: ["errors errorcount biterrorcount erroredbits"],
    bitRate: ["bitratebps bitspersecond"],
  },
  times: ["start"],
  required: ["start", "bitErrors"],
};

export function readSeconds(body: Body, upload: Upload): Promise<void> {
  const lastStarts = new Map<string, number>();
  return openRecords(body, SECONDS_ROWS, upload, (records) => {
    records.read(
      ({ portion, start, bitErrors, bitRate }) => {
        if (bitErrors == null)
          throw badInput("bitErrors", "this is missing. Leave out a second that was not measured.");
        const input = {
          start: records.times.read("start", start),
          bitErrors: Array.isArray(bitErrors) ? bitErrors : [readNumber("bitErrors", bitErrors, Number.isInteger)],
          bitRate: isGiven(bitRate) ? readNumber("bitRate", bitRate, Number.isInteger) : null,
        };
        const key = records.portion(portion);
        for (const { code, message } of addSeries(upload, key, input, upload.now)) upload.note(code, message);
        if (lastStarts.get(key) === input.start) {
          upload.note(
            "SAME_INSTANT",
            `Row ${upload.currentRow} has the portion and time of an earlier one, and the larger count wins. ${LOST_SECONDS}`,
          );
        }
        lastStarts.set(key, input.start);
      },
      [({ portion }) => records.portion(portion)],
    );
    noteDoubts(records, upload);
  });
}
