import { z } from "zod";
import { type OutageReport, readOutageReport } from "../../core/evidence/outage-report.ts";
import { quote } from "../../core/refusal.ts";
import type { Body } from "../containers/text.ts";
import type { Upload } from "../upload.ts";
import { readShare } from "../values/numbers.ts";
import { isEndGiven, isGiven, lookUpCause, namesSomething, textOrNumber } from "../values/words.ts";
import { PORTION_ALIASES, type RowFormat } from "./fields.ts";
import { openRecords } from "./records.ts";
import { PORTION_FIELD } from "./samples.ts";

const schema = z.object({
  portion: PORTION_FIELD,
  id: textOrNumber.nullish().describe("Names the outage within its portion; by default its start."),
  start: textOrNumber.describe("When it began."),
  end: textOrNumber.nullish().describe("When it ended. Without this it is open."),
  lostFraction: textOrNumber.nullish().describe("The share of traffic lost, from 0 to 1; by default 1."),
  cause: textOrNumber
    .nullish()
    .describe("FAULT, PLANNED, MAINTENANCE_DAMAGE or EXTERNAL. Other text counts as FAULT, and joins the comment."),
  comment: textOrNumber.nullish().describe("For people."),
});

export const OUTAGE_ROWS: RowFormat<keyof typeof schema.shape> = {
  schema,
  aliases: {
    portion: PORTION_ALIASES,
    id: ["outageid incidentid ticketid ticketnumber ticket"],
    start: ["starttime startedat startsat started from begin began opened openedat downat downsince outagestart"],
    end: [
      "endtime endedat endsat ended to until stop closed closedat resolved resolvedat restored restoredat upat outageend",
    ],
    lostFraction: ["fractionlost lost loss lostfraction% lost% loss% lostpercent losspercent percentlost losspct"],
    cause: ["reason"],
    comment: ["description", "comments notes note"],
  },
  times: { start: "startdate", end: "enddate" },
  // Without a column for the end, every outage would be read as still open.
  required: ["start", "end"],
};

export function readOutages(body: Body, upload: Upload): void {
  const { eachRow, times } = openRecords(body, OUTAGE_ROWS, upload);
  const seen = new Map<string, { row: number; outage: OutageReport }>();
  let shared = 0;
  eachRow(({ row, values }) => {
    upload.row(row, () => {
      const given = values();
      const cause = lookUpCause(given.cause);
      const otherCause = !cause && namesSomething(given.cause) ? given.cause : null;
      const input = {
        id: namesSomething(given.id) ? String(given.id) : null,
        start: times.read("start", given.start, row),
        end: isEndGiven(given.end) ? times.read("end", given.end, row) : null,
        lostFraction: isGiven(given.lostFraction) ? readShare("lostFraction", given.lostFraction) : null,
        cause,
        comment: [otherCause, given.comment].filter((text) => text != null).join(": "),
      };
      const outage = readOutageReport(input, upload.now);
      const portion = upload.portion(given.portion);
      upload.addOutage(portion, outage);

      if (otherCause !== null) {
        const known = "PLANNED, MAINTENANCE_DAMAGE or EXTERNAL";
        upload.note(
          "CAUSE_TAKEN_AS_FAULT",
          `A cause such as ${quote(otherCause)} is not ${known}, so it counts as FAULT.`,
        );
      }
      const name = `${portion}\n${outage.id}`;
      const earlier = seen.get(name);
      if (earlier && competes(earlier.outage, outage)) {
        upload.note(
          "ID_REPEATED",
          `Rows that share an id with another outage: ${++shared}, such as ${row} and ${earlier.row} with ${quote(outage.id)}. ` +
            "Only the last closed one is kept. Two outages need two ids; columns=id: makes each start its id.",
        );
      }
      if (!earlier || earlier.outage.end === null || outage.end !== null) seen.set(name, { row, outage });
    });
  });
  const stillOpen = [...seen.values()].filter(({ outage }) => outage.end === null);
  if (stillOpen.length > 0) {
    const count = `Outages without an end: ${stillOpen.length}, the first in row ${stillOpen[0]?.row}.`;
    upload.note("OUTAGES_OPEN", `${count} Each counts up to now, until it is closed.`);
  }
}

/** Not so a repeat, or an outage's opening and its end. */
function competes(a: OutageReport, b: OutageReport): boolean {
  return a.end === null || b.end === null ? a.start !== b.start : JSON.stringify(a) !== JSON.stringify(b);
}
