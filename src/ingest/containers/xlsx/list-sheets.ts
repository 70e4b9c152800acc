import { posix } from "node:path";
import type { Sheet } from "../workbook.ts";
import type { ZipArchive } from "../zip-archive.ts";
import { readNumberFormats } from "./number-formats.ts";
import { openSheet } from "./sheet-rows.ts";
import { readSharedStrings } from "./strings.ts";
import { attributesOf } from "./xml.ts";

interface Link {
  id: string;
  /** The last word of the relationship's type, such as "styles". */
  type: string;
  path: string;
}

const USUAL_PATH = "xl/workbook.xml";
const WITHOUT_CELLS = ["chartsheet", "dialogsheet", "xlMacrosheet"];

const isTrue = (flag: string | undefined) => flag === "1" || flag === "true";

/** The worksheets of an .xlsx file, in the order of their tabs. */
export function listSheets(zip: ZipArchive): Sheet[] {
  const path = linksOf(zip, "").find(({ type }) => type === "officeDocument")?.path ?? USUAL_PATH;
  const workbook = zip.unzip(path);
  const links = linksOf(zip, path);
  function linked<T>(type: string, read: (xml: Uint8Array) => T[]): T[] {
    const link = links.find((each) => each.type === type && zip.find(each.path));
    return link ? read(zip.unzip(link.path)) : [];
  }
  const book = {
    strings: linked("sharedStrings", readSharedStrings),
    formats: linked("styles", readNumberFormats),
    from1904: attributesOf(workbook, "workbookPr", ["date1904"]).flat().some(isTrue),
    uncalculated: attributesOf(workbook, "calcPr", ["fullCalcOnLoad"]).flat().some(isTrue),
  };

  const linksById = new Map(links.map((link) => [link.id, link]));
  return attributesOf(workbook, "sheet", ["id", "name", "state"]).flatMap(([id, name = "", state = ""]) => {
    // An old module of macros is listed as a sheet, with an empty id.
    if (!id) return [];
    const link = linksById.get(id);
    if (!link) throw new Error("A sheet has no part.");
    if (WITHOUT_CELLS.includes(link.type)) return [];
    let opened: Sheet["rows"] | undefined;
    const rows = () => {
      opened ??= openSheet(zip.unzip(link.path), book);
      return opened();
    };
    return { name, hidden: /hidden/i.test(state), rows };
  });
}

/** The parts that a part refers to, or for "" those that the package does: ECMA-376 part 2. */
function linksOf(zip: ZipArchive, part: string): Link[] {
  const folder = posix.dirname(part);
  const list = zip.find(posix.join(folder, "_rels", `${posix.basename(part)}.rels`));
  if (!list) return [];
  return attributesOf(zip.unzip(list), "Relationship", ["Id", "Type", "Target"]).map(
    ([id = "", type = "", target = ""]) => ({
      id,
      type: posix.basename(type),
      path: posix.resolve("/", folder, target.replaceAll("\\", "/")).slice(1),
    }),
  );
}
