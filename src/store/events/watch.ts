import { sql } from "drizzle-orm";
import type { Interest } from "../../core/events/notifier.ts";
import { LIMITS } from "../../core/limits.ts";
import { isTrouble } from "../../core/refusal.ts";
import type { SubjectKind } from "../../core/terms/subject.ts";
import { DAY_MS, HOUR_MS } from "../../core/units.ts";
import { WorkMeter } from "../../core/work-meter.ts";
import { readChore, writeChore } from "../chores.ts";
import type { Database } from "../database.ts";
import { partedByShard } from "../evidence/homes/homes.ts";
import { groupKeys, rankOfKey } from "../evidence/homes/key-groups.ts";
import { readLayout } from "../evidence/homes/layout.ts";
import { jsonRows, startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { SUBJECT_TABLES } from "../terms/subjects.ts";
import type { Notifier } from "./notifiers.ts";
import type { Watch } from "./watch-group.ts";
import { watchGroup } from "./watch-group.ts";

/** A place in a round, which goes through the services and then the portions, a page of keys at a time. */
interface Place {
  kind: SubjectKind;
  after: string;
  /** Within a page the order is that of `rankOfKey`. */
  fromRank: number;
}

interface Progress {
  /** When the last whole round began. Evidence that has not been looked at has arrived since. */
  since: number;
  round: { began: number; place: Place } | null;
}

const FIRST_PLACE: Place = { kind: "service", after: "", fromRank: 0 };
const KEYS_PER_PAGE = 20_000;
const GROUP_SIZES = { portion: 2500, service: 250 };
/** A tick starts no further group once it has used this much. */
const BUDGET = { queries: 250, work: 8 * LIMITS.workWithKey };
/** An outage that ended longer before it arrived is history. */
const NEWS_MS = 3 * HOUR_MS;
/** After a longer time without ticks, only so much is made up for. */
const LONGEST_PAUSE_MS = DAY_MS;

/** Puts the events of the notifiers' portions and services into the outboxes. What it leaves, the next tick takes up. */
export async function watchSubjects(store: Store, notifiers: readonly Notifier[]): Promise<void> {
  const { db, now } = store;
  const interests = notifiers.filter(needsWatching);
  if (interests.length === 0) return;
  const { since, round } = await readProgress(store, interests);
  const watch = { interests, horizon: since - NEWS_MS };
  const { place, faults } = await goRound(store, watch, interests, round?.place ?? FIRST_PLACE);
  const began = round?.began ?? now;
  await writeChore(db, "watch", place ? { since, round: { began, place } } : { since: began, round: null });
  if (faults.length > 0) throw faults[0];
}

/** Takes note of what has happened so far to the subjects of a notifier that is about to be made, so it is not told. */
export async function catchUp(store: Store, notifiers: readonly Notifier[], coming: Interest): Promise<void> {
  if (!needsWatching(coming)) return;
  const others = notifiers.filter(needsWatching);
  const { since } = await readProgress(store, others);
  await goRound(store, { interests: [...others, coming], horizon: since - NEWS_MS }, [coming], FIRST_PLACE);
}

/** A report's event is made when it is issued. */
function needsWatching({ events }: Interest): boolean {
  return events.some((type) => type !== "REPORT_ISSUED");
}

async function readProgress({ db, now }: Store, notifiers: readonly Notifier[]): Promise<Progress> {
  const stored = await readChore<Progress>(db, "watch");
  const firstCreated = Math.min(...notifiers.map(({ createdAt }) => createdAt));
  const since = Math.min(now, Math.max(stored?.since ?? 0, firstCreated, now - LONGEST_PAUSE_MS));
  return { since, round: stored?.round ?? null };
}

/** Goes on from `start` as far as the budget allows, and gives the place where it stopped; null at the round's end. */
async function goRound(store: Store, watch: Watch, wanted: readonly Interest[], start: Place) {
  const { db } = store;
  const lastQuery = db.queries + BUDGET.queries;
  const faults: unknown[] = [];
  let [work, hasAdvanced] = [0, false];
  for (let place: Place | null = start; place; ) {
    const { kind, fromRank } = place;
    const years = kind === "portion" ? (await readLayout(store)).years : [];
    const keys = await listWatchedKeys(db, wanted, place);
    const groups = groupKeys(years, keys, GROUP_SIZES[kind], fromRank);
    for (let group = groups.shift(); group; group = groups.shift()) {
      // Stopping before any group is done would have the next tick fail in the same way, for ever.
      if ((hasAdvanced || faults.length > 0) && (db.queries >= lastQuery || work >= BUDGET.work)) {
        return { place: { ...place, fromRank: rankOfKey(years, group[0] as string) }, faults };
      }
      const meter = new WorkMeter(LIMITS.workWithKey);
      try {
        if (await watchGroup({ ...store, meter, later() {} }, kind, group, watch)) hasAdvanced = true;
        else groups.unshift(group);
      } catch (error) {
        const parts = isTrouble(error) ? await partedByShard(store, group, (key) => key) : undefined;
        if (parts === null || db.queries > LIMITS.databaseQueries) throw error;
        // Halving makes a group affordable, and keeps a subject that cannot be read from hiding the others.
        const smaller = parts ?? [group.splice(0, group.length >> 1), group].filter((half) => half.length > 0);
        if (smaller.length > 1) groups.unshift(...smaller);
        else faults.push(error);
      }
      work += meter.spent;
    }
    place = nextPlace(kind, keys);
  }
  return { place: null, faults };
}

function nextPlace(kind: SubjectKind, page: readonly string[]): Place | null {
  const after = page[KEYS_PER_PAGE - 1];
  if (after !== undefined) return { kind, after, fromRank: 0 };
  return kind === "service" ? { ...FIRST_PLACE, kind: "portion" } : null;
}

/** A page of the keys that start with one of the prefixes, and are not archived. */
async function listWatchedKeys(
  db: Database,
  interests: readonly Interest[],
  { kind, after }: Place,
): Promise<string[]> {
  const all = [...new Set(interests.map(({ prefix }) => prefix))];
  const widest = all.filter((prefix) => !all.some((other) => other !== prefix && prefix.startsWith(other)));
  const rows = await db.rows<{ key: string }>(sql`
    select subject.key from ${jsonRows(widest)} as prefix cross join ${SUBJECT_TABLES[kind]} as subject
    where ${startsWith(sql`subject.key`, sql`prefix.value`, after)} and subject.key <> ${after} and archived_at is null
    order by subject.key limit ${KEYS_PER_PAGE}`);
  return rows.map(({ key }) => key);
}
