import { sql } from "drizzle-orm";
import type { OutageReport } from "../../../core/evidence/outage-report.ts";
import type { Retraction } from "../../../core/evidence/retraction.ts";
import { scopeOfKeys } from "../../../core/evidence/retraction.ts";
import { dayOf } from "../../../core/time/instants.ts";
import { isAmong } from "../../sql.ts";
import type { Store } from "../../store.ts";
import type { BlockFormat } from "../blocks/block.ts";
import { unpackBlock } from "../blocks/block.ts";
import { allShardNames, d1Home, shardHome, shardName, yearsOf } from "../homes/homes.ts";
import { readLayout } from "../homes/layout.ts";
import { isTakenBy } from "./carry-out.ts";
import { settle } from "./pending.ts";
import { listRetractedPortions } from "./retractions.ts";

const PORTIONS_PER_READ = 200;
const BLOCKS_PER_READ = 300;
const OUTAGES_PER_READ = 4000;

async function* portionsIn(store: Store, retraction: Retraction): AsyncGenerator<string[]> {
  if (retraction.firstKey === retraction.lastKey) return yield [retraction.firstKey];
  for (let after: string | undefined = ""; after !== undefined; ) {
    const keys = await listRetractedPortions(store, retraction.id, { after, limit: PORTIONS_PER_READ });
    after = keys[PORTIONS_PER_READ - 1];
    if (keys.length > 0) yield keys;
  }
}

/** The samples or seconds that a retraction holds, a block at a time. */
export async function* scanRetracted<Item extends { time: number }>(
  store: Store,
  retraction: Retraction,
  format: BlockFormat<Item, unknown>,
): AsyncGenerator<[string, Item[]]> {
  type Row = { portion: string; day: number; id: string; hex: string };
  await settle(store, { prefix: scopeOfKeys(retraction).scope });
  const { target, firstKey, lastKey } = retraction;
  const years = yearsOf(await readLayout(store), { firstDay: dayOf(target.start), lastDay: dayOf(target.end) });
  const shards = firstKey === lastKey ? years.map((year) => shardName(year, firstKey)) : allShardNames({ years });
  for (const { db } of [d1Home(store), ...shards.map((name) => shardHome(store, name))]) {
    for (let after: Omit<Row, "hex"> | undefined = { portion: firstKey, day: -1, id: "" }; after; ) {
      const rows: Row[] = await db.rows<Row>(sql`
        select portion, day, id, hex(data) as hex from retracted_blocks
        where portion between ${after.portion} and ${lastKey} and ${retraction.id} in (retraction, also)
          and kind = ${format.kind} and (portion, day, id) > (${after.portion}, ${after.day}, ${after.id})
        order by portion, day, id limit ${BLOCKS_PER_READ}`);
      for (const { portion, day, hex } of rows) yield [portion, unpackBlock(format, day, Uint8Array.fromHex(hex))];
      after = rows[BLOCKS_PER_READ - 1];
    }
  }
}

/** The outage reports that a retraction holds, as they were sent and corrected, in that order. */
export async function* scanRetractedOutages(store: Store, retraction: Retraction) {
  type Row = OutageReport & { portion: string; seq: number };
  if (retraction.undoneAt !== null) return;
  for await (const keys of portionsIn(store, retraction)) {
    await settle(store, keys);
    for (let after: Pick<Row, "portion" | "id" | "seq"> | undefined = { portion: "", id: "", seq: 0 }; after; ) {
      const rows: Row[] = await store.db.rows<Row>(sql`
        select portion, id, seq, starts_at as start, ends_at as "end", lost_fraction as lostFraction, cause, comment from outage_versions
        where ${isAmong(sql`portion`, keys)} and ${isTakenBy({ retraction: retraction.id, target: retraction.target })}
          and (portion, id, seq) > (${after.portion}, ${after.id}, ${after.seq})
        order by portion, id, seq limit ${OUTAGES_PER_READ}`);
      yield rows;
      after = rows[OUTAGES_PER_READ - 1];
    }
  }
}
