// What a column's name says. These words never choose a column alone: they shape advice and warnings.

import { foldWord, type TimeUnit, timeUnitOf } from "../values/languages.ts";
import { zoneInHeading } from "../values/zone-names.ts";

const VOCABULARY = {
  start: "start\\w*|begin\\w*|from|since|down|open(ed)?|raised|von|anfang|debut|inicio|inizio|desde",
  end: "end(s|ed|e)?|to|until|till|stop(ped)?|up|finish\\w*|clos\\w+|clear\\w*|resol\\w+|restor\\w+|recover\\w*|reconnect\\w*|regain\\w*|back|fixed|bis|fin|fim|fine|hasta",
  duration: "duration|downtime|elapsed|dauer|ausfalldauer|duree|duracion|duracao|durata|duur",
  portion:
    "host\\w*|urls?|uri|ip|addr(ess)?|target|monitor|device|circuit|link|line|site|node|service|sensor|interface|" +
    "endpoint|server|dest(ination)?|component|item|ci|instance|resource|object|leitung|enlace|liaison|gerat|standort",
  kind: "severity|priority|type|impact|level|category|class|kind|field|metric|measurement|affecting|schweregrad|typ|tipo",
  state: "status|state|estado|etat",
  up: "up|ok|alive|reach\\w*|avail\\w*|success\\w*|online|connected|healthy|erreichbar|a[ck]?ti[vf]\\w?",
  otherState: "prev(ious)?|prior|old|former|before|from|admin\\w*|desired|expected|vorher\\w*|anterior",
  down:
    "down(?!town|link|stream|load)\\w*|fail(?!over)\\w*|errors?|(\\w*ping|packet|pkt)?loss|lost|timeouts?|outages?|" +
    "offline|unreach\\w*|unavail\\w*|alarms?|alerts?|problems?|exit|disconnected|ausfall|storung|fehler",
  negation: "not?|free|without",
  code: "(exit|return|result|status)?code|rc|errno|retval",
  metric: "metric|field|measurement|key|item|series|counter",
  excused: "(un)?planned|(un)?scheduled|maintenance|exclu\\w+|excused|suppressed|geplant|wartung|sla|deleted|ignored?",
  expected: "planned|expected|estimated|scheduled|due|next|target|updated?",
};
const PATTERNS = new Map(Object.entries(VOCABULARY).map(([idea, words]) => [idea, new RegExp(`^(${words})$`)]));

/** Case, spaces and punctuation do not tell names apart. A percent sign does, as it changes the unit. */
export function foldName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}%]/gu, "");
}

function wordsOf(name: string): string[] {
  return foldWord(name.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")).match(/\p{L}+/gu) ?? [];
}

/** Whether a word in the name speaks of one of the ideas, as "up_again" and "timeto" do of an end. */
export function speaksOf(name: string, ...ideas: (keyof typeof VOCABULARY)[]): boolean {
  const words = wordsOf(name).flatMap((word) => [word, word.replace(/^(time|date)|(time|date)$/, "")]);
  return ideas.some((idea) => words.some((word) => PATTERNS.get(idea)?.test(word)));
}

/** The unit in a name such as "Duration (in mins.)" or "duration_ns". A clock's form gives none. */
export function unitInName(name: string): TimeUnit | undefined {
  return clockInName(name) ? undefined : wordsOf(name).map(timeUnitOf).findLast(Boolean);
}

/** The units of a clock's parts, from a name such as "Duration (dd:hh:mm)" or "Dauer (Std:Min)". */
export function clockInName(name: string): TimeUnit[] | undefined {
  const words = /\p{L}+(?:\]?(?:\.?:|\.)\p{L}+)+/gu;
  return (name.match(words) ?? [])
    .map((form) =>
      wordsOf(form.toLowerCase().replaceAll(".", " ")).map((word) => timeUnitOf(word.replace(/^(.)\1+$/, "$1"))),
    )
    .find((units): units is TimeUnit[] => units.every(Boolean));
}

const TIME_SUFFIX = /(?<=.)(utc|gmt|local|epoch|unix|iso|iso8601|ms)$/;

/** The name of a time's column, folded, without its zone or form. */
export function bareTimeName(name: string): string {
  return foldName(name.replace(zoneInHeading(name) ?? "", "")).replace(TIME_SUFFIX, "");
}

/** The name of a duration's column, folded, without its unit. */
export function bareDurationName(name: string): string {
  if (!speaksOf(name, "duration")) return "";
  return wordsOf(name.replace(/[([].*/, ""))
    .filter((word) => word !== "in" && !timeUnitOf(word))
    .join("");
}
