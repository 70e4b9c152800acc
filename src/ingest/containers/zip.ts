import { listSome, quote } from "../../core/refusal.ts";
import { UnreadableBody } from "../upload.ts";
import { type Body, isGzip } from "./text.ts";
import { ZipArchive } from "./zip-archive.ts";

/** Folders, and what macOS and Windows add to a zip unasked. */
const NO_FILE = /\/$|(^|\/)(__MACOSX\/|\.[^/]*$|Thumbs\.db$|desktop\.ini$)/;
/** Parts that show a zip to be a document of Office, OpenDocument or Numbers. */
const DOCUMENT_PARTS = ["_rels/.rels", "xl/workbook.xml", "META-INF/manifest.xml", "Index/Document.iwa"];

export function isDocument(zip: ZipArchive): boolean {
  return DOCUMENT_PARTS.some((part) => zip.find(part));
}

/** The one file that a zip holds. A workbook, and a body that is no zip, come back as they are. */
export function unzipIfNeeded(body: Body, maxBytes: number): Body {
  const zip = ZipArchive.open(body, maxBytes);
  if (!zip || isDocument(zip)) return body;
  const names = zip.names.filter((name) => !NO_FILE.test(name));
  const [name] = names;
  if (name === undefined) throw new UnreadableBody(1, "The zip file holds no file.");
  if (names.length > 1) {
    throw new UnreadableBody(1, `The zip file holds ${names.length} files: ${listSome(names)}. Send one at a time.`);
  }
  const file = [zip.unzip(name)];
  const inner = ZipArchive.open(file, maxBytes);
  if (isGzip(file) || (inner && !isDocument(inner))) {
    throw new UnreadableBody(1, `The zip file holds ${quote(name)}, which is packed too. Send that file itself.`);
  }
  return file;
}
