import type { Sample } from "../../../core/evidence/sample.ts";
import { STATES } from "../../../core/evidence/timeline.ts";
import { damaged } from "../blocks/bytes.ts";
import { codeToHold, codeToState, holdToCode } from "../blocks/sample-format.ts";

type Entry = [time: number, state: number, hold?: number, test?: string];

/** One portion's samples as JSON. docs/architecture.md gives the layout. */
export function writeEntries(samples: readonly Sample[]): string {
  let text = "";
  for (const { time, state, holdMs, test } of samples) {
    const more = test ? `,${holdToCode(holdMs)},${JSON.stringify(test)}` : holdMs ? `,${holdToCode(holdMs)}` : "";
    text += `,[${time},${STATES.indexOf(state)}${more}]`;
  }
  return `[${text.slice(1)}]`;
}

/** The samples in one or more results of `writeEntries`, joined by commas. They are in no order. */
export function readEntries(text: string): Sample[] {
  return parse<Entry[][]>(`[${text}]`).flatMap((entries) => entries.map(toSample));
}

/** Each portion's samples in a whole row. */
export function readWideRow(data: string): [string, Sample[]][] {
  return Object.entries(parse<Record<string, Entry[]>>(data)).map(([key, entries]) => [key, entries.map(toSample)]);
}

function toSample([time, state, hold = 0, test]: Entry): Sample {
  return { time, state: codeToState(state), holdMs: codeToHold(hold), test: test ?? null };
}

function parse<Value>(json: string): Value {
  try {
    return JSON.parse(json);
  } catch {
    throw damaged("a wide row is not JSON");
  }
}
