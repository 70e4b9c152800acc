import { type Body, decodes, toText } from "./text.ts";

export interface EastAsianFit {
  encoding: string;
  /** The first word that is not ASCII, in this encoding. */
  example: string;
  /** A word that speaks for this encoding and against Windows-1252, as the latter reads it. */
  oddWord: string | undefined;
}

/** The bytes of each encoding's everyday characters: punctuation, kana, hangul and the first level of ideographs. */
const EVERYDAY: [string, RegExp][] = [
  ["shift_jis", /[\x81-\x83\x88-\x98][@-\xfc]/],
  ["gbk", /[\xa1\xa3\xb0-\xd7][\xa1-\xfe]/],
  ["euc-kr", /[\xa1\xa3\xb0-\xc8][\xa1-\xfe]/],
  ["big5", /[\xa1\xa4-\xc6][@-~\xa1-\xfe]/],
  ["euc-jp", /[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]/],
];
const LEAST_EVERYDAY_SHARE = 0.6;
const SAMPLED_WORDS = 1000;
/** Letters, and all that can be the second byte of a character, around one that is not ASCII. */
const WORD = /(?<![@-~])[@-~]*[^\0-\x7f][^\0-?\x7f]{0,100}/g;
const WESTERN_CHARACTERS = new TextDecoder("windows-1252").decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
const WESTERN_MARKS = /[–—‘’“”«»´·•…°±²³µ¼½¾×\xa0]/;
const WESTERN_CASE = /^(\p{Lu}?\p{Ll}*|\p{Lu}+)$/u;

/** The double-byte encodings in which all of the body is valid, and reads mostly as everyday characters. */
export function fitEastAsian(body: Body): EastAsianFit[] {
  const valid = EVERYDAY.filter(([encoding]) => decodes(body, encoding));
  if (valid.length === 0) return [];
  const words = sampleWords(body);
  return valid.flatMap(([encoding, everyday]) => {
    const shapes = words.map((word) => shapeOf(word, everyday));
    const count = (mark: string) => shapes.join("").split(mark).length - 1;
    if (count("E") <= LEAST_EVERYDAY_SHARE * (count("E") + count("r"))) return [];
    const example = new TextDecoder(encoding).decode(bytesOf(words[0] ?? ""));
    return { encoding, example, oddWord: words.find((word, i) => isOdd(word, shapes[i] ?? "")) };
  });
}

function sampleWords(body: Body): string[] {
  const words: string[] = [];
  for (const piece of toText(body, "windows-1252")()) {
    words.push(...(piece.match(WORD) ?? []));
    if (words.length >= SAMPLED_WORDS) break;
  }
  return words.slice(0, SAMPLED_WORDS).map((word) => word.slice(-200));
}

function bytesOf(word: string): Buffer {
  return Buffer.from([...word].map((character) => WESTERN_CHARACTERS.indexOf(character)));
}

/** A mark for each byte: E in an everyday character, r in a rare one, a for an ASCII letter, and else a space. */
function shapeOf(word: string, everyday: RegExp): string {
  return bytesOf(word)
    .toString("latin1")
    .replace(/[\x80-\xff].?|./gs, (bytes) => {
      if (bytes < "\x80") return /[a-z]/i.test(bytes) ? "a" : " ";
      return (everyday.test(bytes) ? "E" : "r").repeat(bytes.length);
    });
}

/**
 * An accent and the next letter often make a valid character, as in Genève. So it takes two everyday characters in a
 * row, or one alone with no ASCII in it, in a spelling that is not Western: 札幌 is "ŽD–y", but "A–B–C" is a route.
 */
function isOdd(word: string, shape: string): boolean {
  return [...shape.matchAll(/\S+/g)].some(({ 0: marks, index }) => {
    const spelling = word.slice(index, index + marks.length);
    if (!marks.includes("EEEE") && (marks !== "EE" || /[@-~]/.test(spelling))) return false;
    const parts = spelling.split(WESTERN_MARKS);
    const hasMarksInPairs = parts.length > 1 && /^E{4,}$/.test(marks) && !/“\w+”/.test(spelling);
    return hasMarksInPairs || !parts.every((part) => WESTERN_CASE.test(part));
  });
}
