import { z } from "zod";
import { type OutageReport, readOutageReport } from "../core/monitoring/outage-report.ts";
import { quote } from "../core/refusal.ts";
import { PORTION_ALIASES, type RowFormat } from "./files/fields.ts";
import { openRecords } from "./files/records.ts";
import type { Body } from "./files/text.ts";
import { readShare } from "./numbers.ts";
import type { Reading } from "./reading.ts";
import { PORTION_FIELD } from "./samples.ts";
import { isEndGiven, isGiven, lookUpCause, namesSomething, textOrNumber } from "./values.ts";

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
    lostFraction: ["fractionlost lost loss"],
    cause: ["reason"],
    comment: ["description", "comments notes note"],
  },
  times: { start: "startdate", end: "enddate" },
  // Without a column for the end, every outage would be read as still open.
  required: ["start", "end"],
};

export function readOutages(body: Body, reading: Reading): void {
  const { rows, times, lone } = openRecords(body, OUTAGE_ROWS, reading);
  const closed = new Map<string, { row: number; outage: OutageReport }>();
  const open = new Map<string, number>();
  for (const { row, values } of rows()) {
    reading.row(row, () => {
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
      const outage = readOutageReport(input, reading.now);
      const portion = reading.portion(given.portion);
      reading.addOutage(portion, outage);

      if (otherCause !== null) {
        const known = "PLANNED, MAINTENANCE_DAMAGE or EXTERNAL";
        reading.note(
          "CAUSE_TAKEN_AS_FAULT",
          `A cause such as ${quote(otherCause)} is not ${known}, so it counts as FAULT.`,
        );
      }
      const name = `${portion}\n${outage.id}`;
      const earlier = closed.get(name);
      if (outage.end === null) open.set(name, row);
      else closed.set(name, { row, outage });
      if (earlier && outage.end !== null && JSON.stringify(earlier.outage) !== JSON.stringify(outage)) {
        reading.note(
          "OUTAGE_CORRECTED",
          `Row ${row} replaces row ${earlier.row}, as both have the id ${quote(outage.id)}. Two outages need two ids.`,
        );
      }
    });
  }
  const stillOpen = [...open].filter(([name]) => !closed.has(name)).map(([, row]) => row);
  if (stillOpen.length > 0 && !lone) {
    const count = `Outages without an end: ${stillOpen.length}, the first in row ${stillOpen[0]}.`;
    reading.note("OUTAGES_OPEN", `${count} Each counts up to now, until it is closed.`);
  }
}
