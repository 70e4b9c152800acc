import { Hono } from "hono";
import { type Access, requireRole } from "../core/access/access.ts";
import { narrowPrefix, requireReach } from "../core/access/reach.ts";
import { normaliseKey, normalisePrefix } from "../core/key.ts";
import { badInput, quote } from "../core/refusal.ts";
import type { Portion } from "../core/terms/portion.ts";
import { addressOf, type Service } from "../core/terms/service.ts";
import { CALENDAR_UNITS } from "../core/time/calendar.ts";
import { LAST_TIME } from "../core/time/instants.ts";
import { readTimeZone } from "../core/time/time-zone.ts";
import { checkOrder, readWindow } from "../core/time/window.ts";
import { UNMETERED } from "../core/work-meter.ts";
import { readSubjectChoice, requireReachable } from "../store/access/reachable.ts";
import { requireRetraction } from "../store/evidence/retractions/choose.ts";
import { allByKey, inAffordableGroups } from "../store/reports/groups.ts";
import { requireIssuedReport } from "../store/reports/issued-reports.ts";
import { loadCalendarReports, loadReports } from "../store/reports/reports.ts";
import type { Store } from "../store/store.ts";
import type { AppEnv } from "./env.ts";
import { EVIDENCE_EXPORTS, exportRetracted, withRoomForShortOutages } from "./evidence/exports.ts";
import { checkParameters, flagParameter, type Query, timeParameter } from "./query.ts";
import { csvOf, type NamedReport, TABLES } from "./reports/csv.ts";
import { streamed } from "./stream.ts";

export const exportRoutes = new Hono<AppEnv>();

for (const [name, exporter] of EVIDENCE_EXPORTS) {
  exportRoutes.get(`/evidence/${name}`, async (c) => {
    const { store, caller, log } = c.var;
    const access = requireRole(caller, "READ");
    const answer = (lines: AsyncGenerator<string>) => streamed(lines, "application/x-ndjson", `${name}.ndjson`, log);
    if (c.req.query("retraction") !== undefined) {
      const { retraction: id = "", portion } = checkParameters(c.req.query(), ["retraction", "portion"]);
      const whole = await requireRetraction(store, access, id, "retraction");
      const key = portion === undefined ? null : requireReach(access, normaliseKey("portion", portion));
      return answer(exportRetracted(store, key === null ? whole : { ...whole, firstKey: key, lastKey: key }, name));
    }
    const query = checkParameters(c.req.query(), ["portion", "from", "to", "retraction"]);
    const key = normaliseKey("portion", query.portion ?? "");
    const window = { start: timeParameter(query, "from", 0), end: timeParameter(query, "to", LAST_TIME) };
    checkOrder(window.start, window.end);
    const portion = await requireReachable(store, access, { kind: "portion", key }, ["portion"]);
    // It holds one read in memory at a time, however much there is.
    return answer(exporter({ ...store, meter: UNMETERED }, portion, withRoomForShortOutages(portion, window)));
  });
}

for (const [name, table] of Object.entries(TABLES)) {
  exportRoutes.get(`/${name}.csv`, (c) => {
    const pages = reportPages(c.var.store, requireRole(c.var.caller, "READ"), c.req.query());
    return streamed(csvOf(table, pages), "text/csv; charset=utf-8", `${name}.csv`, c.var.log);
  });
}

/** The reports of one issued report, portion or service, or else of the whole fleet. */
async function* reportPages(store: Store, access: Access, query: Query): AsyncGenerator<NamedReport[]> {
  if (query.issued !== undefined) {
    const { issued, report } = await requireIssuedReport(
      store,
      access,
      checkParameters(query, ["issued"]).issued ?? "",
    );
    yield [{ ...issued, report }];
    return;
  }
  checkParameters(query, [
    "portion",
    "service",
    "keyPrefix",
    "includeArchived",
    "archivedSince",
    "issued",
    "from",
    "to",
    "per",
    "timeZone",
  ]);
  const window = readWindow({ from: timeParameter(query, "from"), to: timeParameter(query, "to") });
  const per = CALENDAR_UNITS.find((unit) => unit === query.per?.toUpperCase());
  if (query.per && !per) throw badInput("per", `${quote(query.per)} is none of ${CALENDAR_UNITS.join(", ")}.`);
  const timeZone = query.timeZone === undefined ? null : readTimeZone("timeZone", query.timeZone);
  const address = readSubjectChoice(query);
  const prefix = narrowPrefix(access, normalisePrefix("keyPrefix", query.keyPrefix ?? ""));
  const since = query.archivedSince === undefined ? null : timeParameter(query, "archivedSince");
  const pages: AsyncIterable<(Portion | Service)[]> | (Portion | Service)[][] = address
    ? [[await requireReachable(store, access, address, [address.kind])]]
    : allByKey(store, {
        prefix,
        scope: access.prefix,
        labels: [],
        archivedSince: flagParameter(query, "includeArchived") ? 0 : since,
      });

  yield* inAffordableGroups(store, pages, async (own, subjects) => {
    const reports = per
      ? await loadCalendarReports(own, subjects, { window, per, timeZone })
      : (await loadReports(own, subjects, window)).map((report) => [report]);
    return subjects.flatMap((subject, index) =>
      (reports[index] ?? []).map((report) => ({ ...addressOf(subject), name: subject.name, report })),
    );
  });
}
