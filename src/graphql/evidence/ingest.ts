import type { Access } from "../../core/access/access.ts";
import { checkLength } from "../../core/checks.ts";
import type { EvidenceSink } from "../../core/evidence/evidence-sink.ts";
import { LIMITS } from "../../core/limits.ts";
import { distinctNotes, type Note } from "../../core/note.ts";
import { Refusal, within } from "../../core/refusal.ts";
import { EvidenceBatch } from "../../store/evidence/evidence-batch.ts";
import { meetStored } from "../../store/evidence/outages/sent-outages.ts";
import { reusedIdNotes } from "../../store/evidence/review.ts";
import { storeEvidence } from "../../store/evidence/store-evidence.ts";
import type { Store } from "../../store/store.ts";
import { builder } from "../builder.ts";
import { NOTES } from "../common.ts";
import type { UserError } from "../payloads.ts";
import { toUserError, USER_ERRORS, type WithUserErrors } from "../payloads.ts";

interface IngestPayload extends WithUserErrors {
  accepted: number;
  createdPortions: string[];
  notes: Note[];
}

export const IngestPayloadType = builder.objectRef<IngestPayload>("IngestPayload").implement({
  description: "The receipt for evidence, given only once it is stored.",
  fields: (t) => ({
    accepted: t.exposeInt("accepted", {
      description: "Samples, outage reports or seconds, repeats included; 0 on a user error.",
    }),
    createdPortions: t.exposeStringList("createdPortions", {
      description: "Keys that were new. Check them for typos.",
    }),
    notes: t.expose("notes", NOTES),
    userErrors: t.expose("userErrors", USER_ERRORS),
  }),
});

/** Stores every item, or else none and names each bad one. */
export async function ingestList<Item>(
  store: Store,
  access: Access,
  field: string,
  items: readonly Item[],
  add: (item: Item, sink: EvidenceSink, notes: Note[]) => void,
): Promise<IngestPayload> {
  if (access.signingSecret) throw new Refusal("FORBIDDEN", "This key may only send signed webhooks.");
  const batch = new EvidenceBatch(access);
  const userErrors: UserError[] = [];
  const notes: Note[] = [];
  const collect = (read: () => unknown) => {
    try {
      read();
    } catch (error) {
      if (!(error instanceof Refusal) || error.code !== "BAD_USER_INPUT") throw error;
      userErrors.push(toUserError(error));
    }
  };
  collect(() => checkLength(field, items, 0, LIMITS.listItems));
  for (const [index, item] of userErrors.length > 0 ? [] : items.entries()) {
    collect(() => within([field, index], () => add(item, batch, notes)));
    if (userErrors.length === LIMITS.listedRejections) break;
  }
  if (userErrors.length > 0) return { accepted: 0, createdPortions: [], notes: [], userErrors };
  const evidence = batch.pack();
  const met = await meetStored(store, evidence.outages);
  const createdPortions = await storeEvidence(store, evidence, met);
  return { accepted: batch.size, createdPortions, notes: distinctNotes([...notes, ...reusedIdNotes(met)]), userErrors };
}
