import { z } from "zod";
import type { Sample } from "../../core/evidence/sample.ts";
import { checkCount } from "../../core/limits.ts";
import { badInput, quote } from "../../core/refusal.ts";
import { formatTime } from "../../core/time/instants.ts";
import { SECOND_MS } from "../../core/units.ts";
import type { Body } from "../containers/text.ts";
import { suggestColumns } from "../options.ts";
import { readSample, type SampleInput } from "../sample-input.ts";
import { PROFILE_SCHEMA, TEST_SCHEMA } from "../test-schema.ts";
import type { Upload } from "../upload.ts";
import { readNumber } from "../values/numbers.ts";
import { isEndGiven, isGiven, readFlag, textOrNumber, word } from "../values/words.ts";
import { speaksOf } from "./column-names.ts";
import { noteContradictedStates } from "./contradicted-states.ts";
import { noteDoubts } from "./doubts.ts";
import type { Values } from "./fields.ts";
import { PORTION_ALIASES, type RowFormat } from "./fields.ts";
import { columnFor } from "./match.ts";
import { openRecords, type Records } from "./records.ts";
import { LeftOutStates, StateReader } from "./state-reader.ts";

export const PORTION_FIELD = textOrNumber.nullish().describe("The portion's key; by default the `portion` option.");
export const TIME_ALIASES = "timestamp datetime dateandtime ts checkedat measuredat observedat at when epoch unixtime";

export const LOST_SECONDS = "Did a spreadsheet drop the seconds, or is the portion in another column?";

/** Beside a column for each portion, these speak of the row. */
const ASIDE = /^(id|no|nr|row|index|weekday|total|comments?|notes?|remarks?|maintenance|bemerkung|kommentar)$/;

const schema = z.object({
  portion: PORTION_FIELD,
  time: textOrNumber.nullish().describe("When the state was seen. A lone JSON sample may leave it out."),
  state: word.nullish().describe("AVAILABLE, UNAVAILABLE or UNKNOWN; or up and down, true and false, 1 and 0."),
  profile: PROFILE_SCHEMA.nullish().describe("Whose criteria judge `test`."),
  test: TEST_SCHEMA.nullish().describe("In JSON, in place of `state`: the results of a minimal test."),
  holdSeconds: textOrNumber.nullish().describe("How long this sample holds, in place of the portion's hold."),
  end: textOrNumber.nullish().describe("Until when it holds. It is read only if the option `columns` names it."),
  untilNext: word.nullish().describe("Hold until the next sample, however late that is."),
});

type Field = keyof typeof schema.shape;

export const SAMPLE_ROWS: RowFormat<Field> = {
  schema,
  aliases: {
    portion: PORTION_ALIASES,
    time: [TIME_ALIASES, "createdat recordedat"],
    state: ["status", "up isup available success probesuccess ok online reachable", "result availability", "value"],
    holdSeconds: ["hold holds"],
  },
  times: ["time", "end"],
  required: ["time", "state"],
  jsonOnly: ["profile", "test"],
  onlyIfChosen: ["end"],
  isRest: ({ standing, name, folded }, { wide }) => wide && standing === "own" && name !== "" && !ASIDE.test(folded),
};

const TIME_FIELDS = ["time", "end"] as const;

export function readSamples(body: Body, upload: Upload): Promise<void> {
  if (upload.options.wide && upload.options.portion) {
    throw badInput("wide", "each column names its own portion, so leave out the option portion.");
  }
  return openRecords(body, SAMPLE_ROWS, upload, (records) => {
    const states = new StateReader(records, upload);
    const leftOut = new LeftOutStates(upload);
    const readRow = upload.options.wide ? wideRowReader(records, states, upload) : rowReader(records, states, upload);
    records.read(
      (values) => leftOut.watch(values, readRow),
      [({ portion }) => upload.options.wide || records.portion(portion), () => states.checkAll()],
    );
    leftOut.note();
    noteDoubts(records, upload);
    noteContradictedStates(records, upload);
    noteUnreadEnd(records, upload);
  });
}

function rowReader(records: Records<Field>, states: StateReader<Field>, upload: Upload) {
  const isLone = records.grid.form === "lone record";
  return (values: Values<Field>) => {
    const { portion, time, state, profile, test } = values;
    const input = timeAndHold(values, records);
    input.state = test && state == null ? null : states.read(state);
    if (test || profile) Object.assign(input, { profile, test });
    const key = records.portion(portion);
    if (input.holdSeconds === 0 && input.isInterval) return noteEmptyInterval(upload);
    add(upload, key, readSample(input, upload, isLone));
    if (time == null && upload.notes.length > 0) {
      upload.note("TIME_OF_ARRIVAL", "The sample has no time, so it is dated now.");
    }
  };
}

/** Each column but the time is a portion. A row's samples are added together, or not at all. */
function wideRowReader(records: Records<Field>, states: StateReader<Field>, upload: Upload) {
  const isLone = records.grid.form === "lone record";
  return (values: Values<Field>) => {
    const input = timeAndHold(values, records);
    if (input.holdSeconds === 0 && input.isInterval) return noteEmptyInterval(upload);
    const samples = (values.rest ?? []).flatMap(([column, value]) => {
      if (!isGiven(value) && !states.hasRuleForEmpty) return [];
      const sample = readSample({ ...input, state: states.read(value) }, upload, isLone);
      return [{ key: upload.portion(column.name), sample }];
    });
    checkCount(upload.accepted + samples.length, upload.limits.rows, "samples");
    for (const { key, sample } of samples) add(upload, key, sample);
  };
}

function timeAndHold(values: Values<Field>, { times }: Records<Field>): SampleInput & { isInterval: boolean } {
  const { time, end, holdSeconds, untilNext } = values;
  const span = time == null ? null : times.readSpan(TIME_FIELDS, time, isEndGiven(end) ? end : undefined);
  if (span?.end !== undefined) {
    if (span.end < span.start) throw badInput("end", `${formatTime(span.end)} is before ${formatTime(span.start)}.`);
    return {
      time: span.start,
      state: null,
      holdSeconds: (span.end - span.start) / SECOND_MS,
      untilNext: false,
      isInterval: true,
    };
  }
  return {
    time: span?.start,
    state: null,
    holdSeconds: isGiven(holdSeconds) ? readNumber("holdSeconds", holdSeconds) : null,
    untilNext: isGiven(untilNext) && readFlag("untilNext", untilNext),
    isInterval: false,
  };
}

function add(upload: Upload, key: string, sample: Sample): void {
  sample.holdMs ||= upload.options.holdMs ?? 0;
  upload.addSample(key, sample);
  if (!upload.spacing.add(key, sample)) return;
  upload.note(
    "SAME_INSTANT",
    `Row ${upload.currentRow} has the portion and time of an earlier one with another state, and down wins. ${LOST_SECONDS}`,
  );
}

/** It would displace the sample that starts at the same instant. */
function noteEmptyInterval(upload: Upload): void {
  upload.note("EMPTY_INTERVAL", `A row that ends when it starts, such as ${upload.currentRow}, gives no sample.`);
}

function noteUnreadEnd({ match, brief }: Records<Field>, upload: Upload): void {
  const time = columnFor(match, "time");
  if (!time || brief.choices.has("end") || !speaksOf(time.name, "start")) return;
  const end = match.unread.find((column) => speaksOf(column.name, "end") && column.holdsTimes);
  if (!end) return;
  upload.note("END_NOT_READ", `${quote(end.name)} looks like the time until which a sample holds, and was not read.`, [
    suggestColumns(brief.options, { end: end.reference }),
  ]);
}
