import { z } from "zod";
import { normaliseKey } from "../../core/key.ts";
import { badInput, listSome, quote } from "../../core/refusal.ts";
import { readExclusionTerms } from "../../core/terms/exclusion.ts";
import type { RepeatInput } from "../../core/terms/repeat.ts";
import type { SubjectAddress } from "../../core/terms/subject.ts";
import { DAY_MS } from "../../core/units.ts";
import { UNMETERED } from "../../core/work-meter.ts";
import type { Body } from "../containers/text.ts";
import { suggestWhere } from "../options.ts";
import type { Upload } from "../upload.ts";
import { foldValue, isFlag, isGiven, lookUpReason, namesSomething, readFlag, textOrNumber } from "../values/words.ts";
import { speaksOf } from "./column-names.ts";
import { isFiltered, noteDoubts } from "./doubts.ts";
import type { Values } from "./fields.ts";
import { FIRM_PORTION_GROUPS, PORTION_ALIASES, type RowFormat } from "./fields.ts";
import { OUTAGE_ROWS } from "./outages.ts";
import { openRecords, type Records } from "./records.ts";
import { PORTION_FIELD } from "./samples.ts";
import { SpanReader } from "./span-reader.ts";

const { start, end, duration, comment } = OUTAGE_ROWS.schema.shape;

const schema = z.object({
  portion: PORTION_FIELD,
  service: textOrNumber.nullish().describe("A service's key, in place of a portion's or beside it."),
  id: textOrNumber.nullish().describe("Your own number for the work. A row with a known id changes its exclusion."),
  start,
  end,
  duration,
  reason: textOrNumber
    .nullish()
    .describe("PLANNED_MAINTENANCE, the default; OUTSIDE_CAUSE or PROBE_FAULT. Other text joins the comment."),
  comment,
  repeat: z
    .string()
    .nullish()
    .describe("An RFC 5545 rule such as FREQ=WEEKLY;BYDAY=SU. The row is its first occurrence."),
  repeatTimeZone: z.string().nullish().describe("Whose clocks the rule follows; by default the option `timeZone`."),
});

type Field = keyof typeof schema.shape;

const CALLED_OFF = /(?<!\p{L})(cancell?[ea]d|rejected|withdrawn|postponed|declined|draft|abgesagt|storniert|ann?ul)/iu;
const MOST_WATCHED = 20;

const LONGEST_USUAL_MS = 7 * DAY_MS;
const ONCE = /^(no|false|0|never|once|onetime(only)?|einmalig|nein)$/;

const plannedNames = (side: string) =>
  ["planned", "scheduled", "window"].flatMap((word) => ["", "date", "time"].map((end) => word + side + end)).join(" ");

export const EXCLUSION_ROWS: RowFormat<Field> = {
  schema,
  aliases: {
    ...OUTAGE_ROWS.aliases,
    portion: [...PORTION_ALIASES.slice(0, FIRM_PORTION_GROUPS), "configurationitem"],
    // A notice's own start is when it was published.
    start: [`scheduledfor ${plannedNames("start")}`, ...(OUTAGE_ROWS.aliases.start ?? [])],
    end: [`scheduleduntil ${plannedNames("end")}`, ...(OUTAGE_ROWS.aliases.end ?? [])],
    id: ["changeid changenumber change ticketid ticketnumber ticket maintenanceid"],
    reason: ["cause"],
    repeat: ["rrule repeatrule recurrencerule", "recurrence recurring repeats frequency"],
  },
  times: ["start", "end"],
  required: ["start", "end"],
  misleads: (field, column) => field === "portion" && !!OUTAGE_ROWS.misleads?.(field, column),
};

/** A list of maintenance windows, or of other time that does not count. */
export function readExclusionList(body: Body, upload: Upload): Promise<void> {
  return openRecords(body, EXCLUSION_ROWS, upload, (records) => {
    const spans = new SpanReader(records, upload);
    checkNoneCalledOff(records);
    records.read((row) => {
      const { start: from, end: to } = spans.read(row);
      if (to === null)
        upload.note("EXCLUSIONS_OPEN", `Row ${upload.currentRow} has no end, so all time since its start is excluded.`);
      else if (to - from > LONGEST_USUAL_MS) {
        const days = Math.floor((to - from) / DAY_MS);
        upload.note(
          "EXCLUSIONS_LONG",
          `Row ${upload.currentRow} excludes ${days} whole days. Is that the work, or the time in which it may be done?`,
        );
      }
      const reason = lookUpReason(row.reason);
      const other = !reason && namesSomething(row.reason) ? row.reason : null;
      if (other !== null) {
        upload.note("REASON_TAKEN_AS_PLANNED", `A reason such as ${quote(other)} counts as PLANNED_MAINTENANCE.`);
      }
      const text = [other, row.comment].filter((each) => each != null).join(": ");
      const once = readExclusionTerms({ from, to, reason: reason ?? "PLANNED_MAINTENANCE", comment: text }, UNMETERED);
      const terms = { ...once, repeat: repeatOf(row, upload) };
      const targets: SubjectAddress[] = [];
      if (row.service != null) targets.push({ kind: "service", key: normaliseKey("service", String(row.service)) });
      if (row.service == null || row.portion != null)
        targets.push({ kind: "portion", key: records.portion(row.portion) });
      upload.addListed(upload.inventory.exclusions, {
        id: namesSomething(row.id) ? String(row.id) : null,
        terms,
        targets,
      });
    });
    spans.checkEnds();
    noteDoubts(records, upload);
  });
}

/** The rule is checked when the list is applied, where its work is metered. */
function repeatOf({ repeat, repeatTimeZone }: Values<Field>, { options }: Upload): RepeatInput | null {
  if (!namesSomething(repeat) || ONCE.test(foldValue(repeat))) return null;
  const timeZone = isGiven(repeatTimeZone) ? String(repeatTimeZone) : options.timeZone;
  if (timeZone) return { rule: String(repeat), timeZone };
  throw badInput("repeat", "say whose clocks the rule follows, with a column repeatTimeZone or the option timeZone.");
}

/** Work that never took place must not take time out of a report. */
function checkNoneCalledOff(records: Records<Field>): void {
  const columns = records.match.unread.filter((column) => !isFiltered(records, column));
  for (const { column, values } of records.survey(columns.slice(0, MOST_WATCHED))) {
    // In free text, such a word may speak of anything.
    const isMark = (value: string) => CALLED_OFF.test(value) && (!/\s/.test(value) || speaksOf(column.name, "state"));
    const offWhen = CALLED_OFF.test(column.name) || (/^(is)?(approved|genehmigt)$/.test(column.folded) ? false : null);
    const isTick = (value: string) => isFlag(value) && readFlag(column.name, value) === offWhen;
    const calledOff = values.filter((value) => isMark(value) || isTick(value));
    if (calledOff.length === 0) continue;
    records.refuse({
      reason: `Rows whose ${quote(column.name)} is ${listSome(calledOff)} look like work that did not take place.`,
      suggestions: [suggestWhere(records.brief.options, column.reference, `!${calledOff.join("|")}`)],
    });
  }
}
