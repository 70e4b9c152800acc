import { UnreadableBody } from "../upload.ts";
import { type Body, firstBytes } from "./text.ts";
import type { ZipArchive } from "./zip-archive.ts";

const SNIFFED_BYTES = 1024;
const [SPACE, TAG_END] = [32, 62];
const SAVE_AS = "Open it in a spreadsheet program and save it as .xlsx or CSV.";
const EXPORT_AS = "Export the data as CSV, JSON or .xlsx.";
const COMPOUND_FILE = Buffer.from("d0cf11e0", "hex");
const ENCRYPTED_PART = Buffer.from("EncryptedPackage", "utf16le");

/** By how the file starts. The first that fits stands. */
const TEXT_KINDS: [RegExp, string][] = [
  [/^%PDF-\d/, `This is a PDF. ${EXPORT_AS}`],
  [
    /^(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype html|html|head|body|meta|style|table|div)[\s>]/is,
    `This is an HTML page, whatever its name ends in. ${SAVE_AS}`,
  ],
  [/^MIME-Version:.*multipart\/related/is, `This is an HTML archive, whatever its name ends in. ${SAVE_AS}`],
  [/^<(\?xml|(ss:)?Workbook)\s.*office:spreadsheet/s, `This is an XML 2003 spreadsheet. ${SAVE_AS}`],
  [/^<\?xml\s.*<office:document/s, `This is a flat XML spreadsheet. ${SAVE_AS}`],
  [/^<\?xml\s|^<[\w:]+\s+xmlns[:=]/, `This is XML. ${EXPORT_AS}`],
];

/** By a part that the zip has. */
const ZIPPED_KINDS: [string, string][] = [
  ["xl/workbook.bin", `This is a binary .xlsb workbook. ${SAVE_AS}`],
  ["META-INF/manifest.xml", `This is an OpenDocument file, such as .ods. ${SAVE_AS}`],
  ["Index/Document.iwa", `This is a Numbers file. ${EXPORT_AS}`],
  ["word/document.xml", `This is a Word document. ${EXPORT_AS}`],
  ["ppt/presentation.xml", `This is a PowerPoint file. ${EXPORT_AS}`],
];

/** Refuses by name a kind of file that is taken for a table but is not read. */
export function refuseOtherKinds(body: Body): void {
  const start = Buffer.from(firstBytes(body, SNIFFED_BYTES));
  if (COMPOUND_FILE.equals(start.subarray(0, COMPOUND_FILE.length))) {
    const message = Buffer.concat([...body]).includes(ENCRYPTED_PART)
      ? "The workbook is encrypted. Save it as .xlsx without a password, or as CSV."
      : `This is an .xls workbook, or another file of Office 97 to 2003. ${SAVE_AS}`;
    throw new UnreadableBody(1, message);
  }
  // Without its mark and its zeros, UTF-16 reads as ASCII too.
  const text = start.toString("latin1").replace(/^[\xef\xbb\xbf\xfe\xff\0\s]+|\0/g, "");
  const kind = TEXT_KINDS.find(([pattern]) => pattern.test(text));
  // A CSV may have a line of markup above its header.
  if (kind && (!text.startsWith("<") || endsInTag(body))) throw new UnreadableBody(1, kind[1]);
}

function endsInTag(body: Body): boolean {
  let last: number | undefined;
  for (const chunk of body) last = chunk.findLast((byte) => byte > SPACE) ?? last;
  return last === TAG_END;
}

/** Refuses by name a zipped document that is no .xlsx workbook. */
export function refuseOtherZippedKinds(zip: ZipArchive): void {
  const kind = ZIPPED_KINDS.find(([part]) => zip.find(part));
  if (kind) throw new UnreadableBody(1, kind[1]);
}
