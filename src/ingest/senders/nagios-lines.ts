import type { State } from "../../core/evidence/timeline.ts";
import { badInput, quote } from "../../core/refusal.ts";

export interface StateLine {
  /** A listing gives every state, at a start or a rotation. An alert gives one change. */
  kind: "listing" | "alert";
  word: string;
  state: State;
  /** A problem that Nagios has not yet confirmed. */
  soft: boolean;
  /** False for the state that Nagios assumes before the first check. */
  checked: boolean;
}

/** A line about one host, or one of its services. `fields` are those after the names. */
export interface SubjectLine {
  type: string;
  host: string;
  service: string | undefined;
  fields: string[];
}

export type ProgramChange = "start" | "reload" | "stop";

const STATES: Record<"host" | "service", Record<string, State>> = {
  host: { UP: "AVAILABLE", DOWN: "UNAVAILABLE", UNREACHABLE: "UNAVAILABLE" },
  service: { OK: "AVAILABLE", WARNING: "AVAILABLE", CRITICAL: "UNAVAILABLE", UNKNOWN: "UNKNOWN" },
};

/** Each is matched from the start, since a plugin's output may hold the same words. */
const PROGRAM_LINES: [RegExp, ProgramChange][] = [
  [/^[\w ]+ v?\d\S* starting\.\.\./, "start"],
  [/^(Caught [^,]+|PROGRAM_RESTART event encountered), restarting\.\.\./, "reload"],
  [/^(Caught [^,]+|PROGRAM_SHUTDOWN event encountered), shutting down\.\.\./, "stop"],
  [/^(Successfully shutdown|Bailing out)/, "stop"],
];

const NO_OUTPUT: unknown[] = ["", "(null)"];
const SUBJECT_LINE = /^((?:INITIAL|CURRENT) (HOST|SERVICE) STATE|(HOST|SERVICE) (?:DOWNTIME )?ALERT): (.*)/s;

export function readProgramLine(message: string): ProgramChange | undefined {
  return PROGRAM_LINES.find(([pattern]) => pattern.test(message))?.[1];
}

export function readSubjectLine(message: string): SubjectLine | undefined {
  const [, type, listed, alerted, rest = ""] = SUBJECT_LINE.exec(message) ?? [];
  if (!type) return undefined;
  const [host = "", ...fields] = rest.split(";");
  return { type, host, service: (listed ?? alerted) === "SERVICE" ? (fields.shift() ?? "") : undefined, fields };
}

/** Reads `STATE;HARD or SOFT;attempt;output`. */
export function readStateLine({ type, service, fields }: SubjectLine): StateLine {
  const [word = "", firmness = "", , output] = fields;
  const states = STATES[service === undefined ? "host" : "service"];
  const state = Object.hasOwn(states, word) ? states[word] : undefined;
  if (!state) throw badInput("state", `${quote(word)} is not one of ${Object.keys(states).join(", ")}.`);
  if (firmness !== "HARD" && firmness !== "SOFT") throw badInput("state", `${quote(firmness)} is not HARD or SOFT.`);
  // Nagios 4.4 and Naemon log some recoveries from hard problems as soft, and no hard one follows.
  const soft = firmness === "SOFT" && word !== "UP" && word !== "OK";
  return {
    kind: type.endsWith("STATE") ? "listing" : "alert",
    word,
    state,
    soft,
    checked: !NO_OUTPUT.includes(output),
  };
}
