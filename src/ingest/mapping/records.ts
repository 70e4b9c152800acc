import { badInput, listSome, quote } from "../../core/refusal.ts";
import { openText } from "../containers/encoding.ts";
import { jsonRecords, parseJson, startsAsJson } from "../containers/json-records.ts";
import { type Body, peek, type Text } from "../containers/text.ts";
import { isWorkbook, readFirstSheet } from "../containers/workbook.ts";
import type { ForEach } from "../for-each.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { validate } from "../validate.ts";
import { type TimeCell, TimeReader } from "../values/time-reader.ts";
import { type FieldMatch, matchFields, type RowFormat, readColumns, type Values } from "./fields.ts";
import { pickValues } from "./pick-values.ts";
import { csvSource, openTable, type Row, sheetSource, type TableSource } from "./table.ts";

interface Rows<Field extends string> {
  eachRow: ForEach<Row<Field>>;
  /** The body is one JSON object. */
  lone: boolean;
}

export interface Records<Field extends string> extends Rows<Field> {
  times: TimeReader;
}

/** A probe sends the same fields in every request, so they are matched once. */
const knownMatches = new Map<string, FieldMatch<string>>();
const KNOWN_MATCHES = { count: 200, characters: 4000 };

/** Tells the form of a body from its content, since clients often send a wrong Content-Type. */
export function openRecords<Field extends string>(
  body: Body,
  format: RowFormat<Field>,
  upload: Upload,
): Records<Field> {
  const opened = openRows(body, format, upload);
  return { ...opened, times: new TimeReader(upload, timeCells(opened, format)) };
}

function openRows<Field extends string>(body: Body, format: RowFormat<Field>, upload: Upload): Rows<Field> {
  const asTable = (form: string, source: TableSource) => {
    upload.readAs.form = form;
    const { eachRow, names, match } = openTable(source, format, upload);
    describeMatch(upload, names, match);
    return { eachRow, lone: false };
  };
  if (isWorkbook(body)) return asTable("xlsx", sheetSource(readFirstSheet(body, upload.limits.unzippedBytes)));
  const text = openText(body, upload);
  const start = peek(text);
  if (start === "") throw new UnreadableBody(1, "The body is empty.");
  return startsAsJson(start) ? openJson(text, format, upload) : asTable("CSV", csvSource(text));
}

function openJson<Field extends string>(text: Text, format: RowFormat<Field>, upload: Upload): Rows<Field> {
  const { layout, records } = jsonRecords(text);
  upload.readAs.form = layout;
  const chosen = readColumns(format, upload.options);
  const settings = JSON.stringify([format.required, [...chosen], upload.options.portion === undefined]);
  let lastShape = "";
  const clean = (value: unknown) => (typeof value === "string" ? value.trim() || undefined : value);

  function values(json: string): Values<Field> {
    const record = parseJson(json);
    if (typeof record !== "object" || record === null || Array.isArray(record)) {
      throw badInput([], `${quote(record)} is not a JSON object.`);
    }
    const names = Object.keys(record);
    const shape = JSON.stringify(names);
    const question = settings + shape;
    let match = knownMatches.get(question) as FieldMatch<Field> | undefined;
    if (!match) {
      upload.meter.spend(2000 + 200 * names.length, "Give the rows the same fields, in the same order.");
      match = matchFields(format, names, chosen, upload.options);
      if (knownMatches.size === KNOWN_MATCHES.count) knownMatches.clear();
      if (question.length <= KNOWN_MATCHES.characters) knownMatches.set(question, match);
    }
    if (shape !== lastShape) describeMatch(upload, names, match);
    lastShape = shape;
    if (match.clash) throw badInput([], match.clash);
    const cells = Object.values(record);
    for (const [field, name] of chosen) {
      // A record may leave out a field that has no value, but then it would not have the field under another name.
      const isAbsent = name !== "" && !match.found.some((each) => each.field === field);
      if (isAbsent && (field === "time" ? match.ignored.length > 0 : names.includes(field)))
        throw badInput(
          [],
          `The option columns names ${quote(name)}, which this record lacks. It has ${listSome(names)}.`,
        );
    }
    const blank = match.found.find(({ field, index }) => field === "time" && cells[index] === "");
    if (blank) throw badInput("time", "this is empty. Leave it out to mean now.");
    return validate(format.schema, pickValues(match.found, cells, clean, upload.options)) as Values<Field>;
  }
  return {
    lone: layout === "JSON object",
    eachRow(visit) {
      for (const { row, json } of records()) visit({ row, values: () => values(json) });
    },
  };
}

function describeMatch(upload: Upload, names: readonly string[], { found, ignored }: FieldMatch<string>): void {
  const sources = found.map(({ field, index, time }) => [
    field,
    [time?.date, index, time?.half, time?.zone].flatMap((at) => (at === undefined ? [] : names[at])).join(" + "),
  ]);
  upload.readAs.columns = { ...upload.readAs.columns, ...Object.fromEntries(sources) };
  if (ignored.length > 0)
    upload.note("COLUMNS_IGNORED", `These columns or fields were not read: ${listSome(ignored)}.`);
}

function timeCells<Field extends string>({ eachRow }: Rows<Field>, format: RowFormat<Field>): ForEach<TimeCell> {
  const fields = Object.keys(format.times) as Field[];
  return (visit) =>
    eachRow(({ row, values }) => {
      let read: Values<string>;
      try {
        read = values();
      } catch {
        // It is refused when its own turn comes.
        return;
      }
      const portion = String(read.portion ?? "").normalize("NFC");
      for (const field of fields) if (read[field] != null) visit({ portion, row, field, value: read[field] });
    });
}
