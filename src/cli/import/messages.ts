import type { Note } from "../../core/note.ts";
import { forShell, quote } from "../../core/refusal.ts";
import { openText } from "../../ingest/containers/encoding.ts";
import { jsonRecords } from "../../ingest/containers/json-records.ts";
import type { Body } from "../../ingest/containers/text.ts";
import type { Format } from "../../ingest/formats.ts";
import type { OptionName } from "../../ingest/options.ts";
import { OPTIONS_SCHEMA } from "../../ingest/options.ts";
import type { Place, Rejection, Upload } from "../../ingest/upload.ts";

export type PlaceOf = (place: Place) => string;

export const OPTION_NAMES = Object.keys(OPTIONS_SCHEMA.shape) as OptionName[];
const SHOWN_REJECTIONS = 10;

export const flagOf = (option: string) => `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** The readers' messages name a webhook's options. Here they are flags, ready to be pasted into a shell. */
function withFlags({ message, suggestions = [] }: Omit<Note, "code">): string {
  const flags = new Map(
    suggestions.map(({ option, value }) => [
      `${option}=${value}`,
      flagOf(option) + (value === "true" ? "" : ` ${forShell(value)}`),
    ]),
  );
  const suggested = [...flags.keys()].sort((a, b) => b.length - a.length).map((text) => text.replace(/\W/g, "\\$&"));
  const names = OPTION_NAMES.join("|");
  const pattern = [...suggested, `(?<=option )(?:${names})\\b`, `\\b(?:${names})(?==)`].join("|");
  return message.replace(new RegExp(pattern, "g"), (found) => flags.get(found) ?? flagOf(found));
}

/** A reader's row is a line, but in JSON that is not NDJSON it is a place in a list. */
export function placeNamer(file: string, body: Body, upload: Upload, format: Format): PlaceOf {
  return ({ row, sheet }) => {
    const { form, list } = upload.readAs;
    if (sheet) return `${file}, sheet ${quote(sheet)}, row ${row}`;
    if (format.form === "message" || list) return `${file}, item ${row}`;
    if (form !== "JSON array") return `${file}:${row}`;
    try {
      for (const record of jsonRecords(openText(body, upload)).records())
        if (record.row === row) return `${file}:${record.line}`;
    } catch {}
    return `${file}, item ${row}`;
  };
}

export function showRejections(placeOf: PlaceOf, rejected: readonly Rejection[]): void {
  for (const each of rejected.slice(0, SHOWN_REJECTIONS)) console.error(`${placeOf(each)}: ${withFlags(each)}`);
  if (rejected.length > SHOWN_REJECTIONS) console.error(`… and ${rejected.length - SHOWN_REJECTIONS} more.`);
}

export function showNotes(notes: readonly Note[]): void {
  for (const note of notes) console.error(`Note: ${withFlags(note)}`);
}
