import { formatTime, timeOfDay } from "../../core/time/instants.ts";
import { HOUR_MS } from "../../core/units.ts";

/** One thing that an abbreviation stands for, with a zone that uses it. */
export interface ZoneMeaning {
  offsetMs: number;
  example: string;
}

/** For each zone: its hours ahead of UTC in winter, its names for that, and its names for an hour more. */
const ZONES: [string, number, string, string?][] = [
  ["Europe/London", 0, "", "bst"],
  ["Europe/Lisbon", 0, "wet wez", "west wesz"],
  ["Europe/Dublin", 0, "", "ist"],
  ["Europe/Berlin", 1, "cet mez met", "cest mesz mest"],
  ["Europe/Athens", 2, "eet oez", "eest oesz"],
  ["Europe/Moscow", 3, "msk"],
  ["Europe/Istanbul", 3, "trt"],
  ["Africa/Lagos", 1, "wat"],
  ["Africa/Johannesburg", 2, "sast cat"],
  ["Africa/Nairobi", 3, "eat"],
  ["Asia/Jerusalem", 2, "ist", "idt"],
  ["Asia/Riyadh", 3, "ast"],
  ["Asia/Dubai", 4, "gst"],
  ["Asia/Karachi", 5, "pkt"],
  ["Asia/Kolkata", 5.5, "ist"],
  ["Asia/Bangkok", 7, "ict wib"],
  ["Asia/Shanghai", 8, "cst hkt"],
  ["Asia/Singapore", 8, "sgt myt pht"],
  ["Asia/Tokyo", 9, "jst kst"],
  ["Australia/Perth", 8, "awst"],
  ["Australia/Adelaide", 9.5, "acst", "acdt"],
  ["Australia/Sydney", 10, "aest", "aedt"],
  ["Pacific/Auckland", 12, "nzst", "nzdt"],
  ["America/Sao_Paulo", -3, "brt art"],
  ["America/St_Johns", -3.5, "nst", "ndt"],
  ["America/Halifax", -4, "ast", "adt"],
  ["America/New_York", -5, "est", "edt"],
  ["America/Chicago", -6, "cst", "cdt"],
  ["America/Denver", -7, "mst", "mdt"],
  ["America/Los_Angeles", -8, "pst", "pdt"],
  ["America/Anchorage", -9, "akst", "akdt"],
  ["Pacific/Honolulu", -10, "hst"],
];

const ABBREVIATIONS = Map.groupBy(
  ZONES.flatMap(([example, hours, ...seasons]) =>
    seasons.flatMap((names, more) =>
      (names?.match(/\w+/g) ?? []).map((name) => ({ name, example, offsetMs: (hours + more) * HOUR_MS })),
    ),
  ),
  ({ name }) => name,
);

const OFFSET = /^(?:z|utc|gmt|etc\/utc)?(?: ?([+-])(\d\d?):?(\d\d)?)?$/i;
const IANA_NAME = /^(?:africa|america|asia|atlantic|australia|europe|indian|pacific|us|canada|etc)\/[\w/+-]+$/i;

/** The offset that "Z", "UTC", "+01:00" or "UTC+1" states, in milliseconds ahead of UTC. */
export function parseOffset(text: string): number | null {
  const [whole, sign, hours = "0", minutes = "0"] = OFFSET.exec(text) ?? [];
  const offset = whole ? timeOfDay(Number(hours), Number(minutes), 0) : null;
  if (offset === null || sign !== "-") return offset;
  // No zone is further west, so "-14:15" is the end of an interval.
  return offset <= 12 * HOUR_MS && Number(minutes) % 30 === 0 ? 0 - offset : null;
}

/** Such as +05:30. */
export function formatOffset(offsetMs: number): string {
  return (offsetMs < 0 ? "-" : "+") + formatTime(Math.abs(offsetMs)).slice(11, 16);
}

/** What an abbreviation such as CET or CST may stand for. */
export function meaningsOf(abbreviation: string): readonly ZoneMeaning[] {
  return ABBREVIATIONS.get(abbreviation.toLowerCase()) ?? [];
}

export function looksLikeIanaName(text: string): boolean {
  return IANA_NAME.test(text);
}

export function looksLikeZone(text: string): boolean {
  return /^(z|utc|gmt)\b|^[+-]\d\d:\d\d$/i.test(text) || looksLikeIanaName(text) || meaningsOf(text).length > 0;
}

const IN_HEADING = [
  /(?:utc|gmt) ?[+-]\d\d?(?::?\d\d)?/i,
  /(?<=[([])[+-]\d\d:?\d\d(?=[)\]])/,
  /(?<![a-z])(?:utc|gmt)|(?:utc|gmt)(?![a-z])/i,
  /[A-Z][a-z]+\/[\w/-]+/,
  /(?<![A-Za-z])[A-Z]{3,4}(?=\W*$)|(?<=[_([])[a-z]{3,4}(?=\W*$)/,
];

const IN_WORDS: [RegExp, string][] = [
  [/\(Z\)|\b[Zz]ulu\b/, "UTC"],
  [/\bET\b|\bEastern( Standard| Daylight)? [Tt]ime|\(Eastern\)/, "America/New_York"],
  [/\bCT\b|\bCentral( Standard| Daylight)? [Tt]ime|\(Central\)/, "America/Chicago"],
  [/\bMT\b|\bMountain( Standard| Daylight)? [Tt]ime|\(Mountain\)/, "America/Denver"],
  [/\bPT\b|\bPacific( Standard| Daylight)? [Tt]ime|\(Pacific\)/, "America/Los_Angeles"],
];

/** The zone that a line of text seems to speak of. A lone time with a zone is when the file was made, and says nothing. */
export function zoneInWords(line: string): string | undefined {
  const [clock, another] = line.matchAll(/(?<![+\d:-])\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?( ?\(?[A-Z]\S*)?/g);
  const text = clock?.[1] && !another ? line.replace(clock[0], "") : line;
  return zoneInHeading(text) ?? IN_WORDS.find(([words]) => words.test(text))?.[1];
}

/** The zone that a column's name states, as "Time (UTC+1)" and "start_cet" do. */
export function zoneInHeading(name: string): string | undefined {
  const text = name.normalize("NFKC").replace("−", "-");
  return IN_HEADING.map((pattern) => pattern.exec(text)?.[0]).find(
    (found) => found && (looksLikeZone(found) || parseOffset(found) !== null),
  );
}
