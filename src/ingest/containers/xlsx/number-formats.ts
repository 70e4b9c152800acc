import { visitXml } from "./xml.ts";

/** What a format says that a number means. */
export type NumberFormat =
  | { kind: "plain" | "date" | "time" }
  /** `0%` shows 0.25 as 25%, and `0"%"` shows 25 so. */
  | { kind: "percent"; scale: number }
  /** `between` is the fixed text before, between and after the digits. */
  | { kind: "padded"; between: string[] };

export const PLAIN: NumberFormat = { kind: "plain" };
const DATE: NumberFormat = { kind: "date" };
const TIME: NumberFormat = { kind: "time" };
const PERCENT: NumberFormat = { kind: "percent", scale: 100 };

/** ECMA-376 part 1, 18.8.30. */
const BUILT_IN = new Map<number, NumberFormat>([
  ...[9, 10].map((id) => [id, PERCENT] as const),
  ...[14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58].map((id) => [id, DATE] as const),
  ...[18, 19, 20, 21, 22, 32, 33, 34, 35, 45, 46, 47, 52, 53, 55, 56].map((id) => [id, TIME] as const),
]);
/** Excel takes no longer code. */
const MAX_CODE_LENGTH = 255;
/** Quoted text, a part in brackets, a character that is escaped or stands for padding, or any other. */
const TOKEN = /"[^"]*"|\[[^[\]]*\]|[\\_*].|./gs;

/** The number format of each cell style. */
export function readNumberFormats(xml: Uint8Array): NumberFormat[] {
  const byId = new Map(BUILT_IN);
  const formats: NumberFormat[] = [];
  let [inCellStyles, inConditional] = [false, false];
  visitXml(xml, {
    open(name, attribute) {
      inCellStyles ||= name === "cellXfs";
      inConditional ||= name === "dxfs";
      const id = Number(attribute("numFmtId"));
      if (name === "numFmt" && !inConditional) byId.set(id, parseFormat(attribute("formatCode") ?? ""));
      if (name === "xf" && inCellStyles) formats.push(byId.get(id) ?? PLAIN);
    },
    close(name) {
      inCellStyles &&= name !== "cellXfs";
      inConditional &&= name !== "dxfs";
    },
  });
  return formats;
}

function parseFormat(code: string): NumberFormat {
  const tokens: string[] = code.slice(0, MAX_CODE_LENGTH).match(TOKEN) ?? [];
  const symbols = tokens.filter((token) => token.length === 1).join("");
  if (/[hs]/i.test(symbols) || tokens.some((token) => /^\[(h+|m+|s+)\]$/i.test(token))) return TIME;
  if (/[dy]/i.test(symbols)) return DATE;
  if (symbols.includes("%")) return PERCENT;

  // The first section is the one for positive numbers.
  const section = tokens.includes(";") ? tokens.slice(0, tokens.indexOf(";")) : tokens;
  if (section.some((token) => fixedText(token).trim() === "%")) return { kind: "percent", scale: 1 };
  if (!/^[^#?.,/;]*0[^#?.,/;]*(;|$)/.test(symbols) || /e[+-]/i.test(symbols)) return PLAIN;
  const between = [""];
  for (const token of section) between.push(token === "0" ? "" : between.pop() + fixedText(token));
  return between.length > 2 ? { kind: "padded", between } : PLAIN;
}

/** What a token shows. Colours, conditions and padding show nothing. */
function fixedText(token: string): string {
  if (token.length === 1) return token;
  return token.startsWith('"') ? token.slice(1, -1) : token.startsWith("\\") ? token.slice(1) : "";
}
