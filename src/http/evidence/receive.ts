import type { z } from "zod";
import type { Access } from "../../core/access/access.ts";
import { DEFAULT_HOLD_MS } from "../../core/evidence/sample.ts";
import type { Format } from "../../ingest/formats.ts";
import { readInto } from "../../ingest/formats.ts";
import type { Options } from "../../ingest/options.ts";
import { Upload } from "../../ingest/upload.ts";
import { EvidenceBatch } from "../../store/evidence/evidence-batch.ts";
import { meetStored } from "../../store/evidence/outages/sent-outages.ts";
import { reusedIdNotes, reviewEvidence } from "../../store/evidence/review.ts";
import { storeEvidence } from "../../store/evidence/store-evidence.ts";
import type { Store } from "../../store/store.ts";
import { applyExclusionList } from "../../store/terms/exclusion-list.ts";
import { applyPortionList } from "../../store/terms/portion-list.ts";
import { findHolds } from "../../store/terms/portions.ts";
import type { RECEIPT_SCHEMA } from "./openapi.ts";

export type Receipt = z.infer<typeof RECEIPT_SCHEMA>;

/** A body, and how its sender wants it read. `now` dates a sample that has no time. */
export interface Delivery {
  format: Format;
  options: Options;
  /** Emptied once it is read, which frees its memory. */
  body: Uint8Array[];
  now: number;
}

/** With `stopped`, the rejected rows kept all of the body from being stored. */
export interface Outcome {
  receipt: Receipt;
  stopped: boolean;
}

type Stored = Pick<Receipt, "createdPortions" | "notes"> & Partial<Receipt>;

/** Reads a body and, unless it is a dry run or has a bad row, stores it. */
export async function receive(
  store: Store,
  access: Access,
  { format, options, body, now }: Delivery,
): Promise<Outcome> {
  const batch = new EvidenceBatch(access, options.import);
  const upload = new Upload(batch, options, { now, meter: store.meter });
  const fatal = await readInto(upload, format, body);
  body.length = 0;
  const isInventory = format.form === "inventory";
  const stored: Stored =
    fatal.length > 0
      ? { createdPortions: [], notes: [], rejected: fatal }
      : await (isInventory ? storeInventory(store, access, upload) : storeBatch(store, batch, upload));
  const receipt = {
    accepted: upload.accepted,
    rejected: upload.rejected,
    ...stored,
    ...(options.where.length > 0 && { filtered: upload.filtered }),
    notes: [...upload.notes, ...stored.notes],
    ...(options.dryRun && { dryRun: true, readAs: upload.readAs, preview: upload.preview }),
  };
  return { receipt, stopped: fatal.length > 0 || (receipt.rejected.length > 0 && !options.partial) };
}

async function storeBatch(store: Store, batch: EvidenceBatch, { options, spacing }: Upload): Promise<Stored> {
  const holds = await findHolds(store, options.dryRun ? batch.portions : spacing.portions);
  const evidence = batch.pack();
  const met = await meetStored(store, evidence.outages);
  const review = options.dryRun || options.import ? await reviewEvidence(store, evidence, met) : undefined;
  return {
    ...review,
    ...(options.import && { import: options.import }),
    createdPortions: options.dryRun
      ? batch.portions.filter((key) => !holds.has(key))
      : await storeEvidence(store, evidence, met),
    notes: [
      ...reusedIdNotes(met),
      ...(review?.notes ?? []),
      ...spacing.notes((key) => holds.get(key) ?? DEFAULT_HOLD_MS),
    ],
  };
}

async function storeInventory(store: Store, access: Access, upload: Upload): Promise<Stored> {
  const { portions, exclusions, places } = upload.inventory;
  const { created, changed, unchanged, rejected, notes } = await (portions.length > 0
    ? applyPortionList(store, access, portions, upload.options)
    : applyExclusionList(store, access, exclusions, upload.options));
  const refused = rejected.map(({ index, message }) => ({ row: 0, ...places[index], message }));
  return {
    accepted: upload.accepted - new Set(rejected.map(({ index }) => index)).size,
    createdPortions: portions.length > 0 ? created : [],
    created: created.length,
    changed,
    unchanged,
    rejected: [...upload.rejected, ...refused].sort((a, b) => a.row - b.row),
    notes,
  };
}
