import { unzipSync } from "fflate";
import { Refusal } from "../../core/refusal.ts";
import { UnreadableBody } from "../reading.ts";
import type { TableRow } from "./csv-rows.ts";
import { readDateStyles, readSharedStrings, readSheetRows } from "./sheet.ts";
import { type Body, firstBytes } from "./text.ts";
import { attributesOf } from "./xml.ts";

const ZIP = "504b0304";
const OLD_OFFICE = "d0cf11e0";

export function isWorkbook(body: Body): boolean {
  const magic = Buffer.from(firstBytes(body, 4)).toString("hex");
  if (magic !== OLD_OFFICE) return magic === ZIP;
  throw new UnreadableBody(1, "This is an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV.");
}

/** The first sheet that is not hidden. It is read part by part, so that what is unzipped can be counted. */
export function readFirstSheet(body: Body, maxBytes: number): TableRow[] {
  const zip = Buffer.concat([...body]);
  let unzipped = 0;
  function part(path: string | undefined): string | undefined {
    const files = unzipSync(zip, {
      filter({ name, originalSize }) {
        if (name !== path) return false;
        unzipped += originalSize;
        if (unzipped <= maxBytes) return true;
        throw new Refusal("LIMIT_EXCEEDED", `The workbook unzips to over ${maxBytes} bytes. Save the sheet as CSV.`);
      },
    });
    const [bytes] = Object.values(files);
    return bytes && new TextDecoder().decode(bytes);
  }

  try {
    const workbook = part("xl/workbook.xml");
    if (!workbook) throw new UnreadableBody(1, "This zip file is no .xlsx workbook. Send .xlsx, CSV, JSON or gzip.");
    const links = attributesOf(part("xl/_rels/workbook.xml.rels") ?? "", "Relationship", ["Id", "Type", "Target"]);
    const linked = (fits: (id?: string, type?: string) => boolean | undefined) => {
      const target = links.find(([id, type]) => fits(id, type))?.[2];
      return target && part(target.startsWith("/") ? target.slice(1) : `xl/${target}`);
    };
    const [sheetId] =
      attributesOf(workbook, "sheet", ["id", "state"]).find(([, state]) => !/hidden/i.test(state ?? "")) ?? [];
    const [[date1904] = []] = attributesOf(workbook, "workbookPr", ["date1904"]);
    const strings = linked((_, type) => type?.endsWith("/sharedStrings"));
    const styles = linked((_, type) => type?.endsWith("/styles"));
    return readSheetRows(linked((id) => id === sheetId) ?? "", {
      strings: strings ? readSharedStrings(strings) : [],
      dateStyles: styles ? readDateStyles(styles) : [],
      from1904: date1904 === "1" || date1904 === "true",
    });
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new UnreadableBody(1, "The workbook is damaged or was cut short. With curl, use --data-binary, not -d.");
  }
}
