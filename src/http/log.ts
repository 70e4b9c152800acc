import { Refusal } from "../core/refusal.ts";

type Details = Record<string, string | number | boolean | null | undefined>;

/** One JSON object a line. Callers pass named details only: never a key, a body or a query string. */
export class Log {
  readonly #requestId: string;
  readonly #quiet: boolean;

  constructor(requestId: string, level: string | undefined) {
    this.#requestId = requestId;
    this.#quiet = !level || level === "warn";
  }

  info(event: string, details: Details): void {
    if (!this.#quiet) console.log(this.#line("info", event, details));
  }

  warn(event: string, details: Details): void {
    console.warn(this.#line("warn", event, details));
  }

  /** An error's message may quote input, so only its kind and its stack frames are kept. */
  fault(error: unknown): void {
    const kind = error instanceof Refusal ? error.code : error instanceof Error ? error.name : typeof error;
    const frames = error instanceof Error ? error.stack?.replace(error.message, "").match(/^\s+at .*/gm) : null;
    console.error(this.#line("error", "fault", { kind, stack: frames?.map((frame) => frame.trim()).join(" < ") }));
  }

  #line(level: string, event: string, details: Details): string {
    return JSON.stringify({ time: new Date().toISOString(), level, event, requestId: this.#requestId, ...details });
  }
}
