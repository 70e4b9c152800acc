/** Zero-width marks and DOS's end of file, besides white space. */
const INVISIBLE = "\u200b\u200e\u200f\x1a";
/** Quotes after a space, which the parser leaves in, and Excel's way to keep a cell as text. */
const WRAPPED = /^(?:\s+|=)"(.*)"\s*$/s;

/** A table's cell without what surrounds its value, or undefined if it is empty. */
export function cleanCell(cell: unknown): unknown {
  if (typeof cell !== "string" || cell === "") return cell === "" ? undefined : cell;
  const [first, last] = [cell.charCodeAt(0), cell.charCodeAt(cell.length - 1)];
  // Nearly every cell starts and ends with plain ASCII other than a space or quote.
  if (first > 34 && first < 127 && last > 34 && last < 127) return cell;
  let text = (WRAPPED.exec(cell)?.[1]?.replaceAll('""', '"') ?? cell).trim();
  while (text !== "" && INVISIBLE.includes(text.charAt(0))) text = text.slice(1).trim();
  while (text !== "" && INVISIBLE.includes(text.slice(-1))) text = text.slice(0, -1).trim();
  return text || undefined;
}

export function isFilled(cell: unknown): boolean {
  return cleanCell(cell) !== undefined;
}
