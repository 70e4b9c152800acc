import type { Suggestion } from "../../core/note.ts";
import { quote, Refusal } from "../../core/refusal.ts";
import { readTimeZone } from "../../core/time/time-zone.ts";
import { DAY_MS, MINUTE_MS } from "../../core/units.ts";
import { distinctSuggestions, unsettled } from "../advice.ts";
import { suggestColumns } from "../options.ts";
import type { Upload } from "../upload.ts";
import { LocalTimes } from "./local-times.ts";
import { formatOffset, looksLikeIanaName, meaningsOf, parseOffset } from "./zone-names.ts";

/** What a file says of a time's zone. A heading speaks for all seasons, so its CET covers the summer too. */
export interface StatedZone {
  zone: number | string | null;
  inHeading?: boolean;
}

/** Zones that a file mentions at `source`, and the option that would read its times in them. */
export interface ZoneClue {
  source: string;
  zones: string[];
  suggestion: Suggestion;
}

const ANY_ZONE: Suggestion = { option: "timeZone", value: "?", means: "with a zone such as UTC or Europe/Berlin" };
const HALF_YEAR_MS = 182 * DAY_MS;
const LARGEST_OFFSET_MINUTES = 14 * 60;

/** Turns wall-clock times into instants. What a file says of its zone stands over the option. */
export class ZoneReader {
  readonly #upload: Upload;
  readonly #zones = new Map<string, LocalTimes>();

  readonly #findClue: () => ZoneClue | null;
  /** Null once there is no more to say. */
  #clue: ZoneClue | null | undefined;

  constructor(upload: Upload, findClue: () => ZoneClue | null) {
    this.#upload = upload;
    this.#findClue = findClue;
  }

  /** One instant, or two in order where the clocks repeat the time. Refuses one that they skip. */
  instantsOf(field: string, text: string, wall: number, { zone, inHeading }: StatedZone): number[] {
    const offset = typeof zone === "string" ? offsetIn(zone) : zone;
    if (offset !== null) return [wall - offset];
    const { timeZone } = this.#upload.options;
    const name = zone === null || zone === timeZone ? "" : String(zone);
    const named = looksLikeIanaName(name) ? name : timeZone;
    if (!named) throw this.#unsettled(field, text, name);
    if (named === timeZone) this.#upload.readAs.timeZone = timeZone;
    // Such a time is refused later. Its zone is not looked up, since that is kept for each day.
    if (wall < 0 || wall > 2 * this.#upload.now) return [wall];
    const local = this.#localTimes(field, named);
    const instants = local.instantsOf(wall);
    if (instants.length === 0) {
      const reason = `${quote(text)} never came in ${local.timeZone}, as the clocks skipped it. Is the zone right?`;
      throw unsettled(field, reason, []);
    }
    if (zone === null && this.#clue !== null) this.#compareWithClue(wall, instants);
    if (name === "" || name === named) return instants;

    const agreeing = (at: number) => local.instantsOf(at).filter((time) => offsetsOf(name).includes(at - time));
    const inOtherSeason = inHeading && [wall, wall - HALF_YEAR_MS].some((at) => agreeing(at).length > 0);
    const settled = inOtherSeason ? instants : agreeing(wall);
    if (settled.length === 0) throw this.#unsettled(field, text, name);
    return settled;
  }

  #compareWithClue(wall: number, [instant]: number[]): void {
    this.#clue ??= this.#findClue();
    const agrees = (zone: string) => {
      try {
        return this.instantsOf("", "", wall, { zone, inHeading: true }).includes(instant as number);
      } catch (error) {
        if (error instanceof Refusal) return false;
        throw error;
      }
    };
    if (!this.#clue || this.#clue.zones.every(agrees)) return;
    const reason = `Times were read in ${this.#upload.options.timeZone}, but ${quote(this.#clue.source)} gives another zone.`;
    this.#upload.note("ZONE_NOT_READ", reason, [this.#clue.suggestion]);
    this.#clue = null;
  }

  #localTimes(field: string, name: string): LocalTimes {
    let local = this.#zones.get(name);
    if (!local) {
      local = new LocalTimes(readTimeZone(field, name));
      this.#zones.set(name, local);
    }
    return local;
  }

  #unsettled(field: string, text: string, name: string) {
    const { options } = this.#upload;
    if (name === "") {
      if (this.#clue === undefined) this.#clue = this.#findClue();
      const suggestions = distinctSuggestions([...(this.#clue ? [this.#clue.suggestion] : []), ANY_ZONE]);
      return unsettled(field, `${quote(text)} has no zone.`, suggestions);
    }
    const meanings = meaningsOf(name);
    if (meanings.length === 0) {
      const ignoring = { ...suggestColumns(options, { zone: "" }), means: "with timeZone, and one zone to a file" };
      const reason = `the row's zone is ${quote(name)}, which is no IANA name and no offset such as -05:00.`;
      return unsettled(field, reason, [ignoring]);
    }
    const suggestions = meanings.map(({ example, offsetMs }) => ({
      option: "timeZone",
      value: example === options.timeZone ? formatOffset(offsetMs) : example,
      means: `for UTC${formatOffset(offsetMs)}`,
    }));
    const why = options.timeZone ? `which ${options.timeZone} did not use then` : "which is ambiguous without a zone";
    return unsettled(field, `${quote(text)} is in ${name.toUpperCase()}, ${why}.`, suggestions);
  }
}

/** A bare -300 may be three hours or five, and is left for the given zone to settle. */
function offsetIn(zone: string): number | null {
  return minutesIn(zone) === null ? parseOffset(zone === "0" ? "Z" : zone) : null;
}

function minutesIn(zone: string): number | null {
  const minutes = /^[+-]?[1-9]\d\d?\d?$/.test(zone) ? Math.abs(Number(zone)) : 0;
  return minutes > 14 && minutes % 15 === 0 && minutes <= LARGEST_OFFSET_MINUTES ? minutes : null;
}

/** The offsets that an abbreviation or a bare number may mean. JavaScript counts its minutes westward. */
function offsetsOf(name: string): (number | null)[] {
  const minutes = minutesIn(name);
  if (minutes === null) return meaningsOf(name).map(({ offsetMs }) => offsetMs);
  return [minutes * MINUTE_MS, -minutes * MINUTE_MS, parseOffset(name)];
}
