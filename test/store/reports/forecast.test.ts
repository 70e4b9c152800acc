import { env } from "cloudflare:workers";
import fc from "fast-check";
import { expect, it } from "vitest";
import { ADMIN_TOKEN_ACCESS } from "../../../src/core/access/access.ts";
import { Log } from "../../../src/http/log.ts";
import { openDatabase, openStore } from "../../../src/http/open-store.ts";
import { findFormat, optionsFor, readInto } from "../../../src/ingest/formats.ts";
import { Upload } from "../../../src/ingest/upload.ts";
import { forecast } from "../../../src/store/reports/forecast/forecast.ts";
import { UnstoredEvidence } from "../../../src/store/reports/forecast/unstored-evidence.ts";
import { DAY, gql, iso, MINUTE, mutation, newKey, portion, report, send, setPortion } from "../../support/client.ts";

const FIELDS = ["availableSeconds", "unavailableSeconds", "unknownSeconds", "ignoredSeconds", "outageCount"];
const APRIL = Date.parse("2025-04-01T00:00:00Z");
const MONTHS = [1, 2, 3, 4, 5, 6].map((month) => Date.UTC(2025, month));

// Few instants and ids, around the end of a month, so that old and new evidence often meet.
const time = fc
  .tuple(fc.constantFrom(0, 0, 0, -DAY, 40 * DAY), fc.integer({ min: -3, max: 3 }))
  .map(([far, near]) => APRIL + far + near * 5 * MINUTE);
const ROWS = {
  samples: fc
    .tuple(
      time,
      fc.constantFrom("up", "down", "unknown"),
      fc.constantFrom({}, { holdSeconds: 60 }, { untilNext: true }),
    )
    .map(([at, state, hold]) => ({ time: iso(at), state, ...hold })),
  outages: fc
    .tuple(time, fc.constantFrom(null, 1, 7, 20), fc.constantFrom("a", "b", "alert"), fc.constantFrom(1, 1, 0.5))
    .map(([at, minutes, id, lostFraction]) => ({
      id: id === "alert" ? `f@${iso(at)}` : id,
      start: iso(at),
      end: minutes && iso(at + minutes * MINUTE),
      lostFraction,
    })),
  seconds: fc
    .tuple(time, fc.integer({ min: -12, max: 12 }), fc.integer({ min: 1, max: 25 }), fc.constantFrom(0, 1, 900))
    .map(([at, shift, count, errors]) => ({ start: iso(at + shift * 1000), bitErrors: new Array(count).fill(errors) })),
};
const bodyOf = (kind) => fc.array(ROWS[kind], { minLength: 1, maxLength: 5 }).map((rows) => [kind, rows]);
const settings = fc.constantFrom(null, {}, { whenSilent: "AVAILABLE" }, { minOutageSeconds: 400, holdSeconds: 420 });

async function foresee(kind, rows) {
  const log = new Log("test");
  const store = openStore(openDatabase(env.DB, log), env, ADMIN_TOKEN_ACCESS, log, () => {});
  const [format, unstored] = [findFormat(kind), new UnstoredEvidence(0, 1)];
  const upload = new Upload(unstored, optionsFor(format, {}), store);
  expect(await readInto(upload, format, [Buffer.from(JSON.stringify(rows))])).toEqual([]);
  return (await forecast({ ...store, later() {} }, unstored, "UTC")).forecasts;
}

it.each(Object.keys(ROWS))(
  "foresees the reports that storing %s gives, and leaves out no month that changes",
  async (kind) => {
    const earlier = fc.array(fc.oneof(bodyOf(kind), ...Object.keys(ROWS).map(bodyOf)), { maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(settings, earlier, bodyOf(kind), fc.boolean(), async (given, bodies, [, fresh], isResent) => {
        const key = newKey();
        const own = (rows) => rows.map((row) => ({ portion: key, ...row }));
        if (given) await setPortion(key, given);
        for (const [each, rows] of bodies) await send(each, own(rows));
        const resent = isResent ? bodies.filter(([each]) => each === kind).flatMap(([, rows]) => rows) : [];
        const [corrected] =
          (resent.length > 0 && (await portion(key, "outageReports { nodes { id } }")).outageReports.nodes) || [];
        if (corrected)
          await gql(
            mutation(`outageReportCorrect(id: "${corrected.id}", input: { start: "${iso(APRIL - 2 * DAY)}" })`),
          );
        const rows = own([...resent, ...fresh]);
        const forecasts = (await foresee(kind, rows)).filter(({ after }) => after.from < MONTHS.at(-1));
        const unlisted = MONTHS.slice(1)
          .map((end, index) => [MONTHS[index], end])
          .filter(([start]) => !forecasts.some(({ after }) => after.from === start));
        const isNew = forecasts[0].before === null;
        const unlistedFigures = async () => {
          const reports = await Promise.all(unlisted.map((month) => report(key, ...month, FIELDS.join())));
          return reports.map((each) => [each?.unavailableSeconds ?? 0, isNew || each.availableSeconds]);
        };
        const unchanged = await unlistedFigures();
        const compare = async (side) => {
          for (const each of forecasts) {
            const actual = await report(key, each.after.from, each.after.to, FIELDS.join());
            expect(each[side] && Object.fromEntries(FIELDS.map((field) => [field, each[side][field]])), side).toEqual(
              actual,
            );
          }
        };
        await compare("before");
        await send(`${kind}?import=${key}`, rows);
        await compare("after");
        expect(await unlistedFigures()).toEqual(unchanged);
      }),
      { numRuns: 40 },
    );
  },
  120_000,
);
