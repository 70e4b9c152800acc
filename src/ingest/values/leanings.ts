import type { State } from "../../core/evidence/timeline.ts";
import { foldWord } from "./languages.ts";
import { isFlag, lookUpState } from "./words.ts";

const UP =
  /^(up|ok|uptime|available|online|operational|healthy|reachable|connected|alive|verfugbar|erreichbar|disponi[bv](le|el|ile))$/;
const DOWN =
  /^(crit(ical)?|problem|error|fault|downtime|disconnected|dead|unhealthy|gestort|storung|ausfall|indisponi[bv](le|el|ile)|panne|caido)$/;
const NOT = /^(not|no|nicht|non)$/;

/**
 * Which way a word or two lean, such as "Connected", "PING CRITICAL" or "major_outage". That is too loose to read a
 * state by, and serves to doubt a reading. True and false lean no way.
 */
export function leaningOf(value: unknown): State | undefined {
  const [, before = "", word = ""] = /^(?:(\p{L}+)[ _-])?(\p{L}+)$/u.exec(foldWord(String(value))) ?? [];
  if (word === "" || isFlag(word)) return undefined;
  if (UP.test(word)) return NOT.test(before) ? "UNAVAILABLE" : "AVAILABLE";
  if (NOT.test(before)) return undefined;
  return DOWN.test(word) || lookUpState(word) === "UNAVAILABLE" ? "UNAVAILABLE" : undefined;
}
