import { styleText } from "node:util";
import { formatTime } from "../../core/time/instants.ts";
import { MINUTE_MS } from "../../core/units.ts";
import type { Result } from "./run-test.ts";
import type { Target } from "./target.ts";

/** Says what went wrong. A topic is spoken of at most once a minute. */
export type Warn = (topic: string, message: string) => void;

interface Line {
  last?: Result;
  history: string;
}

const LOOKS = {
  AVAILABLE: { word: "up", mark: "+", colour: "green" },
  UNAVAILABLE: { word: "DOWN", mark: "x", colour: "red" },
  UNKNOWN: { word: "unknown", mark: "?", colour: "yellow" },
} as const;
const HISTORY = 12;
const REDRAW_MS = 500;

/** On a terminal, a live line for each target. Elsewhere, a line for each change of state. */
export class Display {
  readonly #lines: Map<string, Line>;
  readonly #warnedAt = new Map<string, number>();
  #live: { (text: string): void; clear(): void } | undefined;
  #waiting = () => 0;

  constructor(targets: readonly Target[]) {
    this.#lines = new Map(targets.map(({ key }) => [key, { history: "" }]));
  }

  /** Starts to redraw, if there is a terminal that knows its size. `waiting` gives the size of the spool. */
  async goLive(waiting: () => number): Promise<void> {
    if (!process.stdout.rows || process.env.TERM === "dumb") return;
    this.#live = (await import("log-update")).createLogUpdate(process.stdout, { showCursor: true });
    this.#waiting = waiting;
    this.redraw();
    setInterval(() => this.redraw(), REDRAW_MS).unref();
  }

  readonly warn: Warn = (topic, message) => {
    if (performance.now() - (this.#warnedAt.get(topic) ?? -Infinity) < MINUTE_MS) return;
    this.#warnedAt.set(topic, performance.now());
    this.#live?.clear();
    console.error(`nineline: ${message}`);
  };

  show(result: Result): void {
    const { key, state, time } = result;
    const { last, history = "" } = this.#lines.get(key) ?? {};
    this.#lines.set(key, { last: result, history: (history + LOOKS[state].mark).slice(-HISTORY) });
    if (result.isOwnFault) this.warn(`fault ${result.reason}`, `${key} is unknown. ${result.reason}`);
    if (this.#live || last?.state === state) return;
    console.log(`${formatTime(time)} ${key} ${LOOKS[state].word}: ${describe(result)}`);
  }

  /** Where the targets do not all fit, those that are not up come first. */
  redraw(): void {
    if (!this.#live) return;
    const room = Math.max(1, process.stdout.rows - 3);
    const all = [...this.#lines];
    const rank = ({ last }: Line) => ["UNAVAILABLE", "UNKNOWN", "AVAILABLE", undefined].indexOf(last?.state);
    const shown = all.length > room ? all.sort(([, a], [, b]) => rank(a) - rank(b)).slice(0, room) : all;
    const width = Math.max(...shown.map(([key]) => key.length));
    const lines = shown.map(([key, { last, history }]) => {
      if (!last) return `${key.padEnd(width)}  testing`;
      const { word, colour } = LOOKS[last.state];
      return [key.padEnd(width), styleText(colour, word.padEnd(7)), history.padEnd(HISTORY), describe(last)].join("  ");
    });
    const more = all.length > room ? `Targets not shown: ${all.length - room}. ` : "";
    this.#live([...lines, `${more}Results waiting to be sent: ${this.#waiting()}`].join("\n"));
  }
}

function describe({ setups, reason, isOwnFault }: Result): string {
  if (isOwnFault || setups.length === 0) return reason ?? "";
  const succeeded = setups.filter((setup) => setup === "SUCCESS").length;
  return `${succeeded} of ${setups.length} attempts succeeded${reason ? ` (${reason})` : ""}`;
}
