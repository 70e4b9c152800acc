import { visitXml } from "./xml.ts";

/** A cell's text, with escapes such as _x000D_ undone (ECMA-376's ST_Xstring) and lines that end in \n. */
export function unescapeText(text: string): string {
  const plain = text.includes("_x")
    ? text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    : text;
  return plain.includes("\r") ? plain.replace(/\r{1,2}\n|\r/g, "\n") : plain;
}

/** The texts that cells refer to by number. Runs of rich text are joined, and phonetic guides left out. */
export function readSharedStrings(xml: Uint8Array): string[] {
  const strings: string[] = [];
  let [gathered, inText, inPhonetic] = ["", false, false];
  visitXml(xml, {
    open(name) {
      inPhonetic ||= name === "rPh";
      inText = name === "t" && !inPhonetic;
    },
    text(text) {
      if (inText) gathered += text;
    },
    close(name) {
      inText = false;
      inPhonetic &&= name !== "rPh";
      if (name !== "si") return;
      strings.push(unescapeText(gathered));
      gathered = "";
    },
  });
  return strings;
}
