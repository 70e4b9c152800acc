import { contradictionNotes, StoredClaims } from "../../core/evidence/contradictions.ts";
import type { Sample } from "../../core/evidence/sample.ts";
import { LIMITS } from "../../core/limits.ts";
import type { Note } from "../../core/note.ts";
import { noteIf } from "../../core/note.ts";
import { listSome, Refusal } from "../../core/refusal.ts";
import { formatTime } from "../../core/time/instants.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { sum } from "../../core/units.ts";
import { WorkMeter } from "../../core/work-meter.ts";
import type { Store } from "../store.ts";
import { findPortions } from "../terms/portions.ts";
import { unpackBlock } from "./blocks/block.ts";
import { SAMPLES } from "./blocks/sample-format.ts";
import { SECONDS } from "./blocks/seconds-format.ts";
import { loadEvidence } from "./evidence.ts";
import type { PackedEvidence } from "./evidence-batch.ts";
import { findOverlappingImports } from "./imports.ts";
import type { Met } from "./outages/sent-outages.ts";
import { withSamplesAfter } from "./samples.ts";
import { spansOfEvidence } from "./store-evidence.ts";

/** How new evidence meets what is stored. */
export interface Review {
  /** The samples, seconds and outage reports that say otherwise; null if they were not counted. */
  contradicting: number | null;
  /** The other imports that have evidence of the same portions and time. */
  overlappingImports: string[];
  notes: Note[];
}

/** What any sender should know of the ids of its outage reports. */
export function reusedIdNotes(met: readonly Met[]): Note[] {
  // An id that is made from the start cannot have moved.
  const reused = met.filter(({ sent, isElsewhere }) => isElsewhere && !sent.id.endsWith(formatTime(sent.start)));
  return noteIf(
    reused.length > 0,
    "ID_REUSED",
    `Stored outages at other times have the ids ${listSome(reused.map(({ sent }) => sent.id))}. A closed report replaces them, and an open one is dropped. ` +
      "If these are other outages, give them other ids, and send the earlier ones again.",
  );
}

/** Holds new evidence against what is stored, for a dry run or an import. It stores nothing. */
export async function reviewEvidence(store: Store, evidence: PackedEvidence, met: readonly Met[]): Promise<Review> {
  const spans = spansOfEvidence(evidence);
  const names = await findOverlappingImports(store, evidence.access.prefix, spans);
  const overlappingImports = names.filter((name) => name !== evidence.importName);
  const own = { ...store, meter: new WorkMeter(LIMITS.workWithKey), later() {} };
  const contradicting = await countContradictions(own, evidence, spans, met).catch((error) => {
    if (error instanceof Refusal && error.code === "LIMIT_EXCEEDED") return null;
    throw error;
  });
  return { contradicting, overlappingImports, notes: contradictionNotes(contradicting, overlappingImports) };
}

async function countContradictions(
  store: Store,
  evidence: PackedEvidence,
  spans: Map<string, Interval>,
  met: readonly Met[],
): Promise<number> {
  const portions = await findPortions(store, [...spans.keys()]);
  if (portions.size === 0) return 0;
  const stored = [...portions.keys()].map((key) => spans.get(key) as Interval);
  const window = {
    start: Math.min(...stored.map(({ start }) => start)),
    end: Math.max(...stored.map(({ end }) => end)),
  };
  const evidenceOf = await loadEvidence(store, portions, window, () => false);
  const continued = await withSamplesAfter(store, [...portions.keys()], evidenceOf.lastDay);
  const blocks = Map.groupBy(evidence.blocks, ({ portion }) => portion);
  const wide = Map.groupBy(evidence.wide, ({ portion }) => portion);
  const outages = Map.groupBy(evidence.outages, ({ portion }) => portion);
  const replacing = new Set(met.filter(({ differs }) => differs).map(({ sent }) => sent));
  let count = 0;
  for (const key of portions.keys()) {
    const own = evidenceOf(key, false);
    const claims = new StoredClaims(own, continued.has(key) ? Infinity : own.lastSampleTime + 1);
    const countSamples = (samples: Sample[]) => samples.filter((sample) => claims.opposesSample(sample)).length;
    for (const { kind, day, hex } of blocks.get(key) ?? []) {
      const data = Uint8Array.fromHex(hex);
      count +=
        kind === SAMPLES.kind
          ? countSamples(unpackBlock(SAMPLES, day, data))
          : sum(unpackBlock(SECONDS, day, data).map((run) => claims.opposedSeconds(run)));
    }
    for (const { samples } of wide.get(key) ?? []) count += countSamples(samples);
    count += outages.get(key)?.filter((outage) => replacing.has(outage) || claims.opposesOutage(outage)).length ?? 0;
  }
  return count;
}
