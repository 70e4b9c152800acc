import { Parser } from "saxen";
import { checkCount } from "../../../core/limits.ts";
import { checkRecordLength } from "../json-scanner.ts";
import { decodePieces } from "../text.ts";
import { orDamaged } from "../zip-archive.ts";

/** Names come without their namespace prefix, which writers choose freely. */
export interface XmlVisitor {
  open?(name: string, attribute: (name: string) => string | undefined): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MAX_DEPTH = 100;
const MAX_LISTED = 20_000;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

const localName = (name: string) => name.slice(name.indexOf(":") + 1);

/** saxen's own decoder cuts a character reference to 16 bits, which garbles emoji. */
function decode(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(x[\da-fA-F]+|\d+)|(amp|lt|gt|quot|apos));/g, (_, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] ?? ""),
  );
}

/** Visits the XML a piece at each step, so that the caller can hand on what it has gathered. */
export function* stepThroughXml(xml: Uint8Array, visitor: XmlVisitor): Generator<void> {
  const parser = new Parser();
  let [depth, sinceTag] = [0, 0];
  parser.on("openTag", (name, attributes) => {
    checkCount(++depth, MAX_DEPTH, "levels of XML");
    sinceTag = 0;
    visitor.open?.(localName(name), (wanted) => {
      const all = attributes();
      if (all[wanted] !== undefined) return decode(all[wanted]);
      for (const key in all) if (localName(key) === wanted && !key.startsWith("xmlns")) return decode(all[key] ?? "");
      return undefined;
    });
  });
  parser.on("text", (text) => visitor.text?.(decode(text)));
  parser.on("cdata", (text) => visitor.text?.(text));
  parser.on("closeTag", (name) => {
    depth--;
    visitor.close?.(localName(name));
  });
  parser.on("error", (error) => {
    throw error;
  });

  let heldBack = "";
  for (const piece of decodePieces([xml], "utf-8", false)) {
    sinceTag += piece.length;
    checkRecordLength(sinceTag);
    // Given half of an attribute with a > in it, saxen would end the tag there.
    const lastTag = piece.lastIndexOf("<");
    if (lastTag >= 0) orDamaged(() => parser.write(heldBack + piece.slice(0, lastTag)));
    heldBack = lastTag >= 0 ? piece.slice(lastTag) : heldBack + piece;
    yield;
  }
  orDamaged(() => {
    parser.write(heldBack);
    parser.end();
  });
  yield;
}

export function visitXml(xml: Uint8Array, visitor: XmlVisitor): void {
  for (const _ of stepThroughXml(xml, visitor));
}

/** Some attributes of each element with this name, in order. */
export function attributesOf(xml: Uint8Array, element: string, names: readonly string[]): (string | undefined)[][] {
  const found: (string | undefined)[][] = [];
  visitXml(xml, {
    open(name, attribute) {
      if (name === element) checkCount(found.push(names.map(attribute)), MAX_LISTED, "parts of a workbook");
    },
  });
  return found;
}
