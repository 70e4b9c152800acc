import type { TableRow } from "./cells.ts";
import { refuseOtherKinds, refuseOtherZippedKinds } from "./other-kinds.ts";
import type { Body } from "./text.ts";
import { listSheets } from "./xlsx/list-sheets.ts";
import { isDocument } from "./zip.ts";
import { orDamaged, ZipArchive } from "./zip-archive.ts";

export interface Sheet {
  name: string;
  hidden: boolean;
  /** The rows that are not empty, afresh at each call. The first call unzips the sheet, and so may refuse. */
  rows(): Iterable<TableRow>;
}

export interface Workbook {
  form: string;
  sheets: Sheet[];
}

/**
 * The worksheets of an .xlsx file, or null if the body is no workbook. Other kinds of spreadsheet are refused by name.
 *
 * No library would do. In a 64 MB heap, hucre 1.0.0 runs out of memory on 100,000 rows with a text of their own (16 MB
 * unzipped), streaming or not. Its stream, and its .xls reader, tell neither 25% from 0.25 nor a hidden sheet from
 * another. SheetJS runs out of that heap too, even on a small .xls with three bytes changed.
 */
export async function openWorkbook(body: Body, maxBytes: number): Promise<Workbook | null> {
  refuseOtherKinds(body);
  const zip = ZipArchive.open(body, maxBytes);
  if (!zip || !isDocument(zip)) return null;
  refuseOtherZippedKinds(zip);
  return { form: "xlsx", sheets: orDamaged(() => listSheets(zip)) };
}
