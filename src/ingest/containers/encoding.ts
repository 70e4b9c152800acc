import { quote } from "../../core/refusal.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { type EastAsianFit, fitEastAsian } from "./east-asian.ts";
import { type Body, countLineEnds, decodes, firstBytes, type Text, toText } from "./text.ts";

const MARKS: [string, number[]][] = [
  ["utf-32", [0xff, 0xfe, 0, 0]],
  ["utf-32", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** What other code pages turn into when read as Windows-1252: unassigned bytes, long runs, and symbols in words. */
const NOT_WESTERN =
  /[\x80-\x9f]|[^\0-\x7f\xa0–—“”„«»]{4}|[À-ÿ]{3}|\p{Ll}[ŸŽŠŒƒˆ]|\p{L}[†‡‰‹›¤¥£¦¨¬¯¹³¼¾±¶˜¡¿‚„]+\p{L}/u;
/** What letters and quotes in UTF-8 turn into, which shows a file in two encodings. */
const UTF_8_MISREAD = /[ÂÃÄÅÐÑ][^\0-\x7fÀ-ÿ]|â€/;
const SNIFFED_BYTES = 200;

/** The body as text: in the encoding that it marks, else the one given, else UTF-8 or Windows-1252. */
export function openText(body: Body, upload: Upload): Text {
  const stated = markedEncoding(firstBytes(body, SNIFFED_BYTES)) ?? upload.options.encoding;
  if (stated === "utf-32") throw new UnreadableBody(1, "The file is in UTF-32. Save it as UTF-8.");
  let encoding = stated ?? "utf-8";
  if (!decodes(body, encoding)) {
    if (stated || find(toText(body, "windows-1252"), UTF_8_MISREAD)) {
      const broken = find(toText(body, encoding), /\ufffd/);
      const advice = stated ? "Was it cut short, or saved in another encoding?" : adviceFor(fitEastAsian(body));
      throw new UnreadableBody(broken?.row ?? 1, `${quote(broken?.line)} is not valid ${encoding}. ${advice}`);
    }
    encoding = "windows-1252";
    checkWestern(body, upload);
  }
  upload.readAs.encoding = encoding;
  return toText(body, encoding);
}

function markedEncoding(start: Uint8Array): string | undefined {
  const marked = MARKS.find(([, mark]) => mark.every((byte, index) => start[index] === byte));
  if (marked) return marked[0];
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  if (!start.includes(0)) return undefined;
  const zerosAt = (parity: number) => start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) <= start.length / 8) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function checkWestern(body: Body, upload: Upload): void {
  const text = toText(body, "windows-1252");
  const fits = fitEastAsian(body);
  const oddWord = fits.find((fit) => fit.oddWord)?.oddWord;
  const odd = find(text, NOT_WESTERN) ?? (oddWord ? find(text, literally(oddWord)) : null);
  if (odd) {
    throw new UnreadableBody(
      odd.row,
      `The file is not UTF-8, and in Windows-1252 this row would read ${quote(odd.line)}. ` +
        adviceFor(fits, ", such as encoding=windows-1251"),
    );
  }
  const example = find(text, /[^\0-\x7f]/);
  upload.note(
    "ENCODING_ASSUMED",
    `The file is not UTF-8, so it was read as Windows-1252: row ${example?.row} is ${quote(example?.line)}.`,
  );
}

/** Several encodings may fit a few names, so each is shown with what it reads. */
function adviceFor(fits: readonly EastAsianFit[], otherwise = ""): string {
  const choices = fits.map(({ encoding, example }) => `encoding=${encoding} reads ${quote(example)}`);
  return `Save it as UTF-8, or give the option encoding${fits.length > 0 ? `: ${choices.join(", ")}` : otherwise}.`;
}

const literally = (text: string) => new RegExp(text.replace(/[\\^[\]{|}]/g, "\\$&"));

/** The first line with a match, from a little before it. */
function find(text: Text, pattern: RegExp): { row: number; line: string } | null {
  let row = 1;
  for (const piece of text()) {
    const at = piece.search(pattern);
    row += countLineEnds(at < 0 ? piece : piece.slice(0, at));
    if (at < 0) continue;
    const from = Math.max(piece.lastIndexOf("\n", at) + 1, at - 30);
    return { row, line: piece.slice(from, at + 40).split("\n")[0] ?? "" };
  }
  return null;
}
