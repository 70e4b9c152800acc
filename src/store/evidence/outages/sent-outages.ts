import { type SQL, sql } from "drizzle-orm";
import type { OutageReport } from "../../../core/evidence/outage-report.ts";
import { failIf } from "../../database.ts";
import { jsonRowChunks } from "../../sql.ts";
import type { Store } from "../../store.ts";
import { hashOfFacts, hashOfReport, mergeOutages } from "./merge-rule.ts";
import { withOutageLog } from "./outage-log.ts";
import { addVersions, hasVersions, startVersions } from "./outage-versions.ts";

export interface SentOutage extends OutageReport {
  portion: string;
  hash: string;
}

/** How a sent report meets what is stored under its id. */
interface Meeting {
  place: number;
  isTracked: 0 | 1;
  /** A report is stored, and was last sent otherwise. */
  isOther: 0 | 1;
  /** Both are closed, and their facts differ. */
  differs: 0 | 1 | null;
  /** The stored one is closed, and at a wholly different time. */
  isElsewhere: 0 | 1 | null;
  /** For a report that release 1.0.0 stored. */
  oldHash: string | null;
  oldComment: string | null;
}

export interface Met extends Omit<Meeting, "place"> {
  sent: SentOutage;
}

const [PORTION, ID] = [sql`sent.value ->> 0`, sql`sent.value ->> 1`];

/** Those of the reports that meet something stored and are no plain repeat. */
export async function meetStored({ db }: Store, reports: readonly SentOutage[]): Promise<Met[]> {
  const rows = reports
    .values()
    .map((each, place) => [each.portion, each.id, each.start, each.end, each.lostFraction, each.hash, place]);
  const statements = jsonRowChunks(rows).map(
    (chunk) => sql`
      with met as materialized (
        select sent.value ->> 6 as place, ${hasVersions(PORTION, ID)} as isTracked, o.id is not null as isOther,
          (o.starts_at, o.ends_at, o.lost_fraction) <> (sent.value ->> 2, sent.value ->> 3, sent.value ->> 4)
            and o.ends_at is not null and sent.value ->> 3 is not null as differs,
          o.ends_at < sent.value ->> 2 or (o.ends_at is not null and o.starts_at > sent.value ->> 3) as isElsewhere,
          iif(o.sent_facts is null, o.sent_hash, null) as oldHash, iif(o.sent_facts is null, o.comment, null) as oldComment
        from ${chunk} as sent left join outage_reports as o
        on o.portion = ${PORTION} and o.id = ${ID} and o.sent_hash <> sent.value ->> 5)
      select * from met where isTracked or isOther`,
  );
  return (await db.batch<Meeting[]>(statements))
    .flat()
    .map(({ place, ...met }) => ({ ...met, sent: reports[place] as SentOutage }));
}

/** The statements that store the reports, and log what they change. `met` must be what `meetStored` just gave. */
export function storeOutages(
  store: Store,
  reports: readonly SentOutage[],
  met: readonly Met[],
  importId: string | null,
): SQL[] {
  if (reports.length === 0) return [];
  const columns = sql`value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5, value ->> 6, value ->> 7,
    value ->> 8, null, ${store.now}, ${JSON.stringify(store.actor)}`;
  const namesWith = (flag: "isTracked" | "isOther") =>
    new Set(met.filter((each) => each[flag]).map(({ sent }) => nameOfSent(sent)));
  const [tracked, changing] = [namesWith("isTracked"), namesWith("isOther")];
  const chunksOf = (some: readonly SentOutage[]) =>
    jsonRowChunks(
      some.values().map((each) => {
        const { portion, id, start, end, lostFraction, cause, comment, hash } = each;
        const expected = [tracked, changing].map((names) => Number(names.has(nameOfSent(each))));
        return [portion, id, start, end, lostFraction, cause, comment, hash, hashOfFacts(each), ...expected];
      }),
    );
  const selectNames = (names: Iterable<string>) =>
    jsonRowChunks(Iterator.from(names).map((name) => name.split("\n"))).map(
      (chunk) => sql`select ${PORTION}, ${ID} from ${chunk} as sent`,
    );
  const whole = chunksOf(reports);
  const versioned = importId ? whole : chunksOf(reports.filter((each) => tracked.has(nameOfSent(each))));
  // The check rides on the merge, as sending the keys again could take the batch past its size.
  const isUnforeseen = sql`
    (${importId} is null and ${hasVersions(PORTION, ID)} <> sent.value ->> 9) or (not sent.value ->> 10 and exists (
      select 1 from outage_reports as o where o.portion = ${PORTION} and o.id = ${ID} and o.sent_hash <> sent.value ->> 7))`;
  const merges = whole.map((chunk) =>
    mergeOutages(sql`select ${columns} from ${chunk} as sent where (${failIf(isUnforeseen)}) is not null`),
  );
  return [
    ...recoverFacts(met),
    ...(importId
      ? selectNames(reports.map(nameOfSent)).map((named) => startVersions(sql`(o.portion, o.id) in (${named})`))
      : []),
    ...versioned.map((chunk) => addVersions(sql`select ${columns} from ${chunk}`, importId)),
    ...(changing.size > 0 ? withOutageLog(store, selectNames(changing), changing.size, merges) : merges),
  ];
}

export const nameOfSent = ({ portion, id }: SentOutage) => `${portion}\n${id}`;

/** Release 1.0.0 hashed a report whole. If the sent facts give that hash with the stored comment or none, they are the same. */
function recoverFacts(met: readonly Met[]): SQL[] {
  const same = met.filter(
    ({ sent, oldHash, oldComment }) =>
      oldHash && [oldComment, null].some((comment) => hashOfReport(sent, comment) === oldHash),
  );
  const rows = same.map(({ sent, oldHash, oldComment }) => [
    sent.portion,
    sent.id,
    oldHash,
    hashOfFacts(sent),
    hashOfReport(sent, oldComment) === oldHash ? null : 1,
  ]);
  return jsonRowChunks(rows).map(
    (chunk) => sql`
      update outage_reports set sent_facts = sent.value ->> 3, own_comment = coalesce(own_comment, sent.value ->> 4) from ${chunk} as sent
      where portion = ${PORTION} and outage_reports.id = ${ID} and sent_hash = sent.value ->> 2`,
  );
}
