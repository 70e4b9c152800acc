import type { TableRow } from "../containers/cells.ts";
import type { ForEach } from "../for-each.ts";
import { zoneInWords } from "../values/zone-names.ts";
import { cleanCell } from "./clean-cell.ts";
import { MOST_VALUES } from "./survey.ts";
import { titleIn } from "./titles.ts";

/** Text is a row of one cell that has words in it. */
export type RowKind = "record" | "header" | "comment" | "text" | "nothing";

const MOST_TITLE_LINES = 20;

/**
 * Follows the titles between a table's rows. A line of text is one if a header follows it or if the options read
 * titles, and a footer if it stands apart at the end. Any other may be an error in place of a sample, and stays a row.
 */
export class Sections {
  /** Those seen so far, once there is a second. */
  readonly titles = new Set<string>();
  /** The lines of text that were passed over, by row. */
  readonly skipped = new Map<number, string>();
  readonly #linesAbove: () => string[];
  readonly #readsTitles: boolean;

  constructor(linesAbove: () => string[], readsTitles: boolean) {
    this.#linesAbove = linesAbove;
    this.#readsTitles = readsTitles;
  }

  walk(rows: ForEach<TableRow>, kindOf: (row: TableRow) => RowKind, visit: (row: TableRow, title?: string) => void) {
    let title = this.#readsTitles ? titleIn(this.#linesAbove()) : undefined;
    let [texts, lines, lastRecord]: [TableRow[], string[], number] = [[], [], 0];
    /** The first row is a line of text, so the others are likely titles too. */
    let isGrouped = false;
    const skipTexts = () => {
      for (const each of texts.splice(0)) if (!this.#readsTitles) this.skipped.set(each.row, textOf(each));
    };
    const beginSection = () => {
      if (this.#readsTitles) skipTexts();
      isGrouped ||= lastRecord === 0 && texts.length > 0;
      if (texts.length === 0 || isGrouped) {
        const before = title ?? titleIn(this.#linesAbove());
        title = titleIn(lines) ?? before;
        if (lastRecord > 0 && before && title && this.titles.size < MOST_VALUES) this.titles.add(before).add(title);
      }
      for (const each of texts) visit(each, title);
      [texts, lines] = [[], []];
    };
    rows((each) => {
      const kind = kindOf(each);
      if (kind === "record") {
        if (lines.length > 0) beginSection();
        lastRecord = each.row;
        return visit(each, title);
      }
      if (kind === "header") skipTexts();
      if (kind === "text") texts.push(each);
      if (kind === "text" || kind === "comment") lines.push(textOf(each));
      if (lines.length > MOST_TITLE_LINES) beginSection();
    });
    // A footer that names a zone comes too late to be heeded.
    if (lastRecord > 0 && texts.every((each) => each.row > lastRecord + 1 && !zoneInWords(textOf(each)))) skipTexts();
    for (const each of texts) visit(each, title);
  }
}

export function textOf({ cells }: TableRow): string {
  return cells
    .map(cleanCell)
    .filter((cell) => typeof cell === "string")
    .join(" ");
}
