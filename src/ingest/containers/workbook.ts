import { unzipSync } from "fflate";
import { Refusal } from "../../core/refusal.ts";
import { UnreadableBody } from "../upload.ts";
import type { TableRow } from "./csv-rows.ts";
import { findMerges } from "./merged-cells.ts";
import { readDateStyles, readSharedStrings, readSheetRows } from "./sheet.ts";
import { type Body, firstBytes, toText } from "./text.ts";
import { attributesOf } from "./xml.ts";

const ZIP = "504b0304";
const OLD_OFFICE = "d0cf11e0";

export function isWorkbook(body: Body): boolean {
  const magic = Buffer.from(firstBytes(body, 4)).toString("hex");
  if (magic !== OLD_OFFICE) return magic === ZIP;
  throw new UnreadableBody(1, "This is an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV.");
}

/** The rows of the first sheet that is not hidden. They can be gone through more than once. */
export function readFirstSheet(body: Body, maxBytes: number): () => Generator<TableRow> {
  try {
    const { sheet, workbook } = openWorkbook(Buffer.concat([...body]), maxBytes);
    const text = toText([sheet], "utf-8");
    const merges = findMerges(text);
    return function* () {
      try {
        yield* readSheetRows(text, workbook, merges);
      } catch (error) {
        throw asRefusal(error);
      }
    };
  } catch (error) {
    throw asRefusal(error);
  }
}

function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  return new UnreadableBody(1, "The workbook is damaged or was cut short. With curl, use --data-binary, not -d.");
}

/** Part by part, so that what is unzipped can be counted. */
function openWorkbook(zip: Uint8Array, maxBytes: number) {
  let unzipped = 0;
  function part(path: string | undefined): Uint8Array {
    const files = unzipSync(zip, {
      filter({ name, originalSize }) {
        if (name !== path) return false;
        unzipped += originalSize;
        if (unzipped <= maxBytes) return true;
        throw new Refusal("LIMIT_EXCEEDED", `The workbook unzips to over ${maxBytes} bytes. Use nineline import.`);
      },
    });
    return Object.values(files)[0] ?? new Uint8Array();
  }
  const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

  const book = decode(part("xl/workbook.xml"));
  if (!book) throw new UnreadableBody(1, "This zip file is no .xlsx workbook. Send .xlsx, CSV, JSON or gzip.");
  const links = attributesOf(decode(part("xl/_rels/workbook.xml.rels")), "Relationship", ["Id", "Type", "Target"]);
  const linked = (fits: (id?: string, type?: string) => boolean | undefined) => {
    const target = links.find(([id, type]) => fits(id, type))?.[2];
    return part(target?.startsWith("/") ? target.slice(1) : `xl/${target}`);
  };
  const [sheetId] =
    attributesOf(book, "sheet", ["id", "state"]).find(([, state]) => !/hidden/i.test(state ?? "")) ?? [];
  const [[date1904] = []] = attributesOf(book, "workbookPr", ["date1904"]);
  const strings = decode(linked((_, type) => type?.endsWith("/sharedStrings")));
  const styles = decode(linked((_, type) => type?.endsWith("/styles")));
  const workbook = {
    strings: strings ? readSharedStrings(strings) : [],
    dateStyles: styles ? readDateStyles(styles) : [],
    from1904: date1904 === "1" || date1904 === "true",
    uncalculated: /fullCalcOnLoad=["'](1|true)/.test(book),
  };
  return { sheet: linked((id) => id === sheetId), workbook };
}
