import { createHash } from "node:crypto";
import { type SQL, sql } from "drizzle-orm";
import { LAST_TIME } from "../../core/time/instants.ts";
import { checkSize, toQueries } from "../database.ts";
import { keptChanging } from "../revisions.ts";
import { jsonRowChunks } from "../sql.ts";
import type { Store } from "../store.ts";
import { readDigest } from "./blocks/block.ts";
import { formatOf } from "./blocks/formats.ts";
import { SAMPLES } from "./blocks/sample-format.ts";
import type { PackedEvidence } from "./evidence-batch.ts";
import { allOf, D1_NAME } from "./homes/homes.ts";
import { forgetLayout } from "./homes/layout.ts";
import type { HomeShare } from "./homes/shares.ts";
import { failIfActedOn, shareOut } from "./homes/shares.ts";
import type { EvidenceSpan, ImportPart } from "./imports.ts";
import { joinImport } from "./imports.ts";
import type { Met } from "./outages/sent-outages.ts";
import { meetStored, storeOutages } from "./outages/sent-outages.ts";
import { writeSettled } from "./retractions/pending.ts";

const ATTEMPTS = 3;

/**
 * Stores the evidence, and gives the keys of the portions that it created. `met` is from `meetStored`. Without shards
 * it is one transaction. With them D1's comes first, and after a failure a part may be stored, which a repeat completes.
 */
export async function storeEvidence(store: Store, evidence: PackedEvidence, met: readonly Met[]): Promise<string[]> {
  const { portions, outages } = evidence;
  if (portions.length === 0) return [];
  const part = importPartOf(evidence);
  const shares = await shareOut(store, evidence.blocks.splice(0), evidence.wide);
  const [inD1, inShards] = [true, false].map((is) => shares.filter(({ home }) => (home.name === D1_NAME) === is)) as [
    HomeShare[],
    HomeShare[],
  ];
  for (const share of inShards) checkSize(toQueries(share.writes()));
  const created: string[] = [];
  let tries = 0;
  let origin: string | undefined;

  async function d1Writes(check: SQL): Promise<SQL[]> {
    const joined = part && (await joinImport(store, part));
    origin = joined && `${joined.id}:`;
    return [
      ...createPortions(portions, store.now, check),
      ...(joined?.writes ?? []),
      ...inD1.flatMap((share) => share.writes(origin)),
      ...storeOutages(store, outages, tries++ === 0 ? met : await meetStored(store, outages), joined?.id ?? null),
      ...(inShards.length > 0 ? [sql`select max(id) as seq from changes`] : []),
    ];
  }

  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    const rows = (
      await writeSettled<{ key?: string; seq?: number }>(
        store,
        portions.map(({ key }) => key),
        d1Writes,
      )
    ).flat();
    created.push(...rows.flatMap((row) => row.key ?? []));
    forgetLayout(store);
    // What a retraction or deletion overtakes on its way to a shard is stored anew, as having come after it.
    const seq = rows.at(-1)?.seq ?? 0;
    const stored = await allOf(
      inShards.map(({ home, keys, writes }) =>
        home.db.attempt([...failIfActedOn(keys.map((key) => [key, seq])), ...writes(origin)]),
      ),
    );
    if (stored.includes(false)) continue;
    const chores = shares.flatMap((share) => share.chores);
    if (chores.length > 0) store.later(async () => void (await allOf(chores.map((chore) => chore()))));
    return created;
  }
  throw keptChanging();
}

/** The first statement carries `check`, since one more statement slowed a single sample by a fifteenth. */
function createPortions(portions: PackedEvidence["portions"], now: number, check: SQL): SQL[] {
  return [...Map.groupBy(portions, ({ whenSilent }) => whenSilent)]
    .flatMap(([whenSilent, own]) => jsonRowChunks(own.map(({ key }) => key)).map((chunk) => ({ whenSilent, chunk })))
    .map(
      ({ whenSilent, chunk }, index) => sql`
        insert into portions (key, when_silent, created_at) select value, ${whenSilent}, ${now} from ${chunk}
        where ${index === 0 ? sql`(${check}) is not null` : sql`true`} on conflict do nothing returning key`,
    );
}

function importPartOf(evidence: PackedEvidence): ImportPart | undefined {
  const { importName: name, access, blocks, outages, counts } = evidence;
  if (!name) return undefined;
  const hash = createHash("sha256");
  for (const { portion, day, id } of blocks) hash.update(`${portion}\n${day}\n${id}\n`);
  for (const { portion, id, hash: own } of outages) hash.update(`${portion}\n${id}\n${own}\n`);
  return {
    name,
    prefix: access.prefix,
    ...counts,
    hash: hash.digest("base64").slice(0, 20),
    spans: spansOfEvidence(evidence),
  };
}

/** The span of each portion's evidence. An open outage counts by its start, and holds for ever. */
export function spansOfEvidence({ blocks, outages, wide }: PackedEvidence): Map<string, EvidenceSpan> {
  const spans = new Map<string, EvidenceSpan>();
  const widen = (portion: string, first: number, last: number, holdMs: number) => {
    const { start, end, heldUntil } = spans.get(portion) ?? { start: first, end: last, heldUntil: last };
    const until = Math.min(last + 1 + holdMs, LAST_TIME);
    spans.set(portion, {
      start: Math.min(start, first),
      end: Math.max(end, last + 1),
      heldUntil: Math.max(heldUntil, until),
    });
  };
  for (const { portion, kind, day, digest } of blocks) {
    const { first, last } = readDigest(formatOf(kind), day, digest);
    widen(
      portion,
      first,
      last,
      kind === SAMPLES.kind ? (readDigest(SAMPLES, day, digest).runs?.at(-1)?.holdMs ?? 0) : 0,
    );
  }
  for (const { portion, samples } of wide) for (const { time, holdMs } of samples) widen(portion, time, time, holdMs);
  for (const { portion, start, end } of outages)
    widen(portion, start, Math.max(start, (end ?? 0) - 1), end === null ? Infinity : 0);
  return spans;
}
