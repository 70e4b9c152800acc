import { checkEvidenceTime } from "../../core/evidence/sample.ts";
import { checkCount } from "../../core/limits.ts";
import { badInput, listSome, quote } from "../../core/refusal.ts";
import { SECOND_MS } from "../../core/units.ts";
import type { Body } from "../containers/text.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { eachLogLine } from "./log-lines.ts";
import { logPortions } from "./log-portions.ts";
import { type NagiosEvent, replayNagios } from "./nagios-history.ts";
import { readProgramLine, readStateLine, readSubjectLine } from "./nagios-lines.ts";

const STAMPED = /^\[(\d+)\] ?(.*)/s;
const TELLS_A_STATE = /\b(HOST|SERVICE) (ALERT|STATE): /;
const CHECKS_DISABLED = /^EXTERNAL COMMAND: (DISABLE_(HOST|SVC|HOST_SVC)_CHECKS?|STOP_EXECUTING_(HOST|SVC)_CHECKS)\b/;

const MOST_CHOICES = 300;

/** What the receipt says, before it names the portions concerned. */
const NOTES = {
  UNREACHABLE_IS_DOWN:
    "UNREACHABLE counts as unavailable. If the fault lay on the monitor's side, add a PROBE_FAULT exclusion for",
  WARNING_IS_UP: "WARNING counts as available, for",
  DOWNTIME_COUNTED:
    "Scheduled downtime counts like other time. To leave it out, add PLANNED_MAINTENANCE exclusions for",
  STATE_NOT_CHECKED: "A listed state has no plugin output, so it may be only what Nagios assumes before a check, for",
  LEFT_DOWN: "The log ends in an outage, which goes on until a later log ends it, for",
};
type NoteCode = keyof typeof NOTES;
const WORD_NOTES: Record<string, NoteCode> = { UNREACHABLE: "UNREACHABLE_IS_DOWN", WARNING: "WARNING_IS_UP" };

/** A log of Nagios, Naemon or Icinga 1: the hard states of its hosts, or of the services that are asked for. */
export function readNagios(body: Body, upload: Upload): void {
  const concerned = new Map<NoteCode, Set<string>>();
  const remark = (code: NoteCode, name: string) => concerned.set(code, (concerned.get(code) ?? new Set()).add(name));
  const holdMs = upload.options.holdMs ?? Infinity;
  const { stops, leftDown } = replayNagios(readEvents(body, upload, remark), (portion, change) => {
    checkCount(upload.accepted + 1, upload.limits.rows, "samples");
    upload.addSample(portion, { ...change, holdMs, test: null });
  });
  if (holdMs === Infinity) for (const portion of leftDown) remark("LEFT_DOWN", portion);
  for (const [code, names] of concerned) upload.note(code, `${NOTES[code]} ${listSome([...names])}.`);
  if (stops === 0) return;
  upload.note(
    "MONITOR_STOPPED",
    `Times that the monitor stopped or crashed: ${stops}. After each, a state is unknown until the log gives it ` +
      "again, which it does at the next start if log_initial_states is 1. Portions that this file had not yet named keep their state.",
  );
}

function readEvents(body: Body, upload: Upload, remark: (code: NoteCode, name: string) => void): NagiosEvent[] {
  const wanted = upload.options.service;
  const portionOf = logPortions(upload);
  const events: NagiosEvent[] = [];
  const otherServices = new Set<string>();
  let lastTime = 0;

  const readMessage = (message: string, time: number, lineBefore: number) => {
    const change = readProgramLine(message);
    if (change) return events.push({ kind: change, time: checkEvidenceTime("time", time, upload.now), lineBefore });
    if (CHECKS_DISABLED.test(message)) {
      return upload.note(
        "CHECKS_DISABLED",
        `A state holds on unchecked after ${quote(message)}. Add a PROBE_FAULT exclusion.`,
      );
    }
    const line = readSubjectLine(message);
    if (!line) return;
    const { type, host, service } = line;
    const name = service === undefined ? host : `${host}/${service}`;
    const isWanted = service === wanted || (wanted === "*" && service !== undefined);
    // A host's downtime is its services' too.
    if (type.includes("DOWNTIME")) return (isWanted || service === undefined) && remark("DOWNTIME_COUNTED", name);
    if (!isWanted) return service && otherServices.add(service);
    const { kind, word, state, soft, checked } = readStateLine(line);
    const portion = portionOf(name);
    events.push({ kind, time: checkEvidenceTime("time", time, upload.now), portion, state, soft });
    if (!soft && WORD_NOTES[word]) remark(WORD_NOTES[word], portion);
    if (kind === "listing" && !checked) remark("STATE_NOT_CHECKED", portion);
  };

  eachLogLine(body, upload, (line, row) =>
    upload.row(row, () => {
      const [, seconds, message = ""] = STAMPED.exec(line) ?? [];
      if (seconds) {
        const lineBefore = lastTime;
        lastTime = Number(seconds) * SECOND_MS;
        readMessage(message, lastTime, lineBefore);
      } else if (TELLS_A_STATE.test(line)) {
        throw badInput(
          "time",
          `${quote(line)} does not start with [seconds since 1970]. Send the log as Nagios wrote it.`,
        );
      }
    }),
  );
  if (upload.rejected.length > 0 || events.some((event) => "portion" in event)) return events;
  const lack = `The log has no state of ${wanted ? `the service ${quote(wanted)}` : "a host"}.`;
  if (otherServices.size === 0) {
    throw new UnreadableBody(1, `${lack} Is it a nagios.log, with lines such as HOST ALERT or CURRENT HOST STATE?`);
  }
  throw new UnreadableBody(1, lack, [
    { option: "service", value: "?", choices: [...otherServices].slice(0, MOST_CHOICES) },
    { option: "service", value: "*", means: "for all" },
  ]);
}
