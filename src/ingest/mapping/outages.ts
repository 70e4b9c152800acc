import { z } from "zod";
import type { OutageReportInput } from "../../core/evidence/outage-report.ts";
import { readOutageReport } from "../../core/evidence/outage-report.ts";
import { quote } from "../../core/refusal.ts";
import type { Body } from "../containers/text.ts";
import type { Upload } from "../upload.ts";
import { readShare } from "../values/numbers.ts";
import { isGiven, lookUpCause, namesSomething, textOrNumber } from "../values/words.ts";
import type { Column } from "./column.ts";
import { noteDoubts } from "./doubts.ts";
import type { Values } from "./fields.ts";
import { PORTION_ALIASES, type RowFormat } from "./fields.ts";
import { noteOddKeys } from "./odd-keys.ts";
import { OutageIds } from "./outage-ids.ts";
import { openRecords } from "./records.ts";
import { PORTION_FIELD } from "./samples.ts";
import { SpanReader } from "./span-reader.ts";
import { checkAllAreOutages } from "./up-intervals.ts";

const schema = z.object({
  portion: PORTION_FIELD,
  id: textOrNumber.nullish().describe("Names the outage within its portion; by default its start."),
  start: textOrNumber.describe("When it began."),
  end: textOrNumber.nullish().describe("When it ended. Without this it is open."),
  duration: textOrNumber
    .nullish()
    .describe("In place of an end: such as 1h 5m, 01:05:00, or a number of `durationUnit`."),
  lostFraction: textOrNumber.nullish().describe("The share of traffic lost, from 0 to 1; by default 1."),
  cause: textOrNumber
    .nullish()
    .describe("FAULT, PLANNED, MAINTENANCE_DAMAGE or EXTERNAL. Other text counts as FAULT, and joins the comment."),
  comment: textOrNumber.nullish().describe("For people."),
});

type Field = keyof typeof schema.shape;

export const OUTAGE_ROWS: RowFormat<Field> = {
  schema,
  aliases: {
    portion: PORTION_ALIASES,
    id: ["outageid incidentid ticketid ticketnumber ticket"],
    start: ["starttime startedat startsat started from begin began opened openedat downat downsince outagestart"],
    end: [
      "endtime endedat endsat ended to until stop closed closedat resolved resolvedat restored restoredat upat outageend",
    ],
    duration: ["outageduration downtime dauer ausfalldauer duree duracion duracao durata duur"],
    lostFraction: ["fractionlost lost loss lostfraction% lost% loss% lostpercent losspercent percentlost losspct"],
    cause: ["reason"],
    comment: ["description", "comments notes note"],
  },
  times: ["start", "end"],
  // Without a column for the end, every outage would be read as still open.
  required: ["start", "end"],
  misleads: (field, column) =>
    field === "portion" ? isTicketsPage(column) : column.name === "reason" && column.holdsObjects,
};

function isTicketsPage({ folded, glimpse }: Column): boolean {
  const isPage = (value: unknown) => /^https?:\/\/.*\/./.test(String(value));
  return folded === "link" && glimpse.some(isPage) && new Set(glimpse).size === glimpse.length;
}

export async function readOutages(body: Body, upload: Upload): Promise<void> {
  const ids = new OutageIds(upload);
  await openRecords(body, OUTAGE_ROWS, upload, (records) => {
    const spans = new SpanReader(records, upload);
    checkAllAreOutages(records, upload);
    records.read(
      (given) => {
        const outage = readOutageReport({ ...spans.read(given), ...detailsOf(given, upload) }, upload.now);
        const portion = records.portion(given.portion);
        upload.addOutage(portion, outage);
        ids.add(portion, outage);
      },
      [({ portion }) => records.portion(portion), (given) => spans.durationOf(given)],
    );
    spans.checkEnds();
    noteDoubts(records, upload);
    if (records.grid.form !== "lone record") noteOddKeys(upload);
  });
  ids.noteOpen();
}

function detailsOf(given: Values<Field>, upload: Upload): Omit<OutageReportInput, "start"> {
  const cause = lookUpCause(given.cause);
  const otherCause = !cause && namesSomething(given.cause) ? given.cause : null;
  if (otherCause !== null) {
    const known = "PLANNED, MAINTENANCE_DAMAGE or EXTERNAL";
    upload.note("CAUSE_TAKEN_AS_FAULT", `A cause such as ${quote(otherCause)} is not ${known}, so it counts as FAULT.`);
  }
  return {
    id: namesSomething(given.id) ? String(given.id) : null,
    lostFraction: isGiven(given.lostFraction) ? readShare("lostFraction", given.lostFraction) : null,
    cause,
    comment: [otherCause, given.comment].filter((text) => text != null).join(": "),
  };
}
