import type { Note } from "../../core/note.ts";
import { parseRfc3339 } from "../../core/time/instants.ts";
import type { Receipt } from "../../http/evidence/receive.ts";
import type { Query } from "../../http/query.ts";
import type { ReadAs } from "../../ingest/upload.ts";
import { describeValue, nameInWords } from "../events/describe-change.ts";
import { NONE } from "../format.ts";
import { Table, Time } from "../parts.tsx";
import { describeOption, withoutAdvice } from "./import-questions.tsx";

const MOST_BAD_ROWS = 10;
const DELIMITERS: Record<string, string> = { ",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars" };

/** What the reader found out, and what it was told. */
export function HowItIsRead({ receipt, given }: { receipt: Receipt; given: Query }) {
  const {
    form,
    encoding,
    delimiter,
    sheets,
    headerRow,
    columns = {},
    dateOrder,
    timeZone,
  } = (receipt.readAs ?? {}) as ReadAs;
  const {
    import: _,
    columns: _columns,
    sheet: _sheet,
    ...told
  } = { ...given, dateOrder: dateOrder ?? given.dateOrder, timeZone: timeZone ?? given.timeZone } as Query;
  const lines = [
    [
      form === "xlsx" ? "An Excel workbook" : form,
      encoding,
      delimiter && `parted by ${DELIMITERS[delimiter] ?? delimiter}`,
    ]
      .filter(Boolean)
      .join(", "),
    sheets && `Sheets: ${sheets.join(", ")}`,
    headerRow === undefined ? "" : headerRow > 0 ? `The header is in row ${headerRow}` : "There is no header",
    Object.keys(columns).length > 0 &&
      `Columns: ${Object.entries(columns)
        .map(([field, column]) => `${field} is “${column}”`)
        .join(", ")}`,
    ...Object.entries(told).map(([option, value]) => value && describeOption(option, value === "true" ? "yes" : value)),
    ...receipt.notes.filter((note) => !note.suggestions?.length && !isWarning(note)).map((note) => note.message),
  ];
  return <ul class="read-as">{lines.map((line) => line && <li>{line}</li>)}</ul>;
}

/** Whether a note says that the figures may come out wrong, and not just how the file was read. */
export const isWarning = ({ code }: Note) => !["COLUMNS_IGNORED", "ROWS_FILTERED"].includes(code);

export function FirstRows({ rows, timeZone }: { rows: readonly Record<string, unknown>[]; timeZone: string }) {
  // An outage without an id of its own is given its start as one.
  const cellOf = (row: Record<string, unknown>, field: string) =>
    field === "id" && row.id === row.start ? null : (row[field] ?? null);
  const fields = [...new Set(rows.flatMap(Object.keys))].filter(
    (field) => rows.some((row) => cellOf(row, field) !== null) || field === "end",
  );
  const textOf = (field: string, value: unknown) => {
    const time = field !== "id" && typeof value === "string" ? parseRfc3339(value) : null;
    if (time !== null) return <Time at={time} zone={timeZone} />;
    if (value === null) return field === "end" ? "Open" : NONE;
    return field === "id" ? String(value) : describeValue(field, value, timeZone);
  };
  return (
    <>
      <h2>{`The first rows, in ${timeZone}`}</h2>
      <div class="first-rows">
        <Table
          label="First rows"
          headings={fields.map(nameInWords)}
          rows={rows.map((row) => fields.map((field) => textOf(field, cellOf(row, field))))}
        />
      </div>
    </>
  );
}

export function BadRows({ rejected, isPartial }: { rejected: Receipt["rejected"]; isPartial: boolean }) {
  const rows = rejected
    .slice(0, MOST_BAD_ROWS)
    .map((each) => [each.sheet ? `${each.sheet}, ${each.row}` : each.row, withoutAdvice(each)]);
  return (
    <>
      <h2>{isPartial ? "Rows that are left out" : "Rows that cannot be read"}</h2>
      <Table label="Bad rows" headings={["Row", "Why"]} rows={rows} />
      {rejected.length > MOST_BAD_ROWS && (
        <p>{`These are the first ${MOST_BAD_ROWS} of ${isPartial ? "" : "at least "}${rejected.length}.`}</p>
      )}
    </>
  );
}
