import { LIMITS } from "../../core/limits.ts";
import { listSome, Refusal } from "../../core/refusal.ts";
import type { Report } from "../../core/reports/report.ts";
import { WorkMeter } from "../../core/work-meter.ts";
import type { Delivery } from "../../http/evidence/receive.ts";
import { readInto } from "../../ingest/formats.ts";
import { Upload } from "../../ingest/upload.ts";
import type { Forecast } from "../../store/reports/forecast/forecast.ts";
import { forecast } from "../../store/reports/forecast/forecast.ts";
import { UnstoredEvidence } from "../../store/reports/forecast/unstored-evidence.ts";
import type { Store } from "../../store/store.ts";
import { nameInWords } from "../events/describe-change.ts";
import { decimalsFor, NONE, percent, span } from "../format.ts";
import { Table, verdictInWords } from "../parts.tsx";
import { creditText } from "../reports/credit.tsx";
import { monthAt } from "../reports/period.ts";
import { knowsOnlyOutages } from "../reports/silence-advice.tsx";
import { standingOf } from "../reports/standing.ts";

const PORTIONS_PER_PAGE = 20;

/** What storing a body would do to the figures of its portions: of a page of them, after the first `skip`. */
export async function importEffect(store: Store, { format, options, body, now }: Delivery, skip: number) {
  const own = { ...store, meter: new WorkMeter(LIMITS.workWithKey) };
  const timeZone = options.timeZone ?? "UTC";
  const unstored = new UnstoredEvidence(skip, PORTIONS_PER_PAGE);
  try {
    await readInto(new Upload(unstored, options, { now, meter: own.meter }), format, body);
    const { unit, forecasts } = await forecast(own, unstored, timeZone);
    const periodOf = ({ from }: Report) => monthAt(from, timeZone).slice(0, unit === "YEAR" ? 4 : 7);
    const rows = forecasts.map((each) => [
      <>
        {each.portion.name || each.portion.key}
        {!each.before && <small>New portion</small>}
      </>,
      <time>{periodOf(each.after)}</time>,
      ...changesOf(each),
    ]);
    const [total, last] = [unstored.portionCount, skip + unstored.kept.size];
    const silent = new Set(
      forecasts.filter(({ portion, after }) => knowsOnlyOutages(portion, after)).map(({ portion }) => portion.key),
    );
    const turn = (to: number, label: string) => (
      <button type="submit" class="plain" name="skip" value={to}>
        {label}
      </button>
    );
    return (
      <div class="effect">
        <Table
          label="Figures before and after"
          headings={["Portion", "Period", "Availability", "Unavailable", "Coverage", "Verdict", "Credit"]}
          rows={rows}
        />
        {silent.size > 0 && (
          <p class="notice">{`Only outages are known of ${listSome([...silent])}, so none of the time is available. If every outage is reported, set “Time without evidence” to available in each one's settings, now or later.`}</p>
        )}
        {total > PORTIONS_PER_PAGE && (
          <p class="actions">
            {`Portions ${skip + 1} to ${last} of ${total}`}
            {skip > 0 && turn(Math.max(0, skip - PORTIONS_PER_PAGE), "Previous portions")}
            {last < total && turn(last, "Next portions")}
          </p>
        )}
      </div>
    );
  } catch (error) {
    if (!(error instanceof Refusal) || !["LIMIT_EXCEEDED", "BAD_USER_INPUT"].includes(error.code)) throw error;
    return (
      <p class="notice">{`The figures cannot be worked out in advance, though the file can be stored. ${error.message}`}</p>
    );
  }
}

function changesOf({ before, after }: Forecast) {
  const places = decimalsFor(after.objective?.availabilityPercent);
  const figures: ((report: Report) => string)[] = [
    (report) => percent(report.availabilityPercent, places),
    (report) => span(report.unavailableSeconds),
    (report) => percent(report.coveragePercent, 1),
    (report) => nameInWords(verdictInWords(standingOf(report))),
    (report) => creditText(report.credit, report),
  ];
  return figures.map((textOf) => {
    const [was, will] = [before && textOf(before), textOf(after)];
    return was === null || was === will ? (
      will
    ) : (
      <>
        <strong>{will}</strong>
        <small>{`was ${was === NONE ? "none" : was}`}</small>
      </>
    );
  });
}
