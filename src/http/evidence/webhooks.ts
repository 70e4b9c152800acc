import { Hono } from "hono";
import type { z } from "zod";
import { requireRole } from "../../core/access/access.ts";
import { DEFAULT_HOLD_MS } from "../../core/evidence/sample.ts";
import { LIMITS } from "../../core/limits.ts";
import { quote } from "../../core/refusal.ts";
import { distinctSuggestions } from "../../ingest/advice.ts";
import { findFormat, optionsFor, readInto } from "../../ingest/formats.ts";
import { type Rejection, Upload } from "../../ingest/upload.ts";
import { EvidenceBatch } from "../../store/evidence/evidence-batch.ts";
import { findHolds } from "../../store/terms/portions.ts";
import { verifySignature } from "../access/signature.ts";
import type { AppEnv } from "../env.ts";
import { problem } from "../problem.ts";
import { gunzipIfNeeded, readBody } from "../read-body.ts";
import type { RECEIPT_SCHEMA } from "./openapi.ts";

export const webhooks = new Hono<AppEnv>()
  .post("/:format", async (c) => {
    const { store, caller } = c.var;
    const format = findFormat(c.req.param("format"));
    const access = requireRole(caller, "INGEST");
    const options = optionsFor(format, c.req.query());
    const sent = await readBody(c.req.raw.body, LIMITS.bodyBytes);
    const secret = access.signingSecret;
    // A sample without a time takes that of its signature, so that a replay adds nothing.
    const now = secret ? verifySignature(secret, c.req.raw.headers, sent, store.now) : store.now;
    const body = await gunzipIfNeeded(sent, LIMITS.bodyBytes);

    const batch = new EvidenceBatch(access);
    const upload = new Upload(batch, options, { now, meter: store.meter });
    const fatal = await readInto(upload, format, body);
    // Frees the body before the evidence is made into statements.
    body.length = 0;
    const shown = options.dryRun ? { dryRun: true, readAs: upload.readAs, preview: upload.preview } : {};
    if (fatal.length > 0) return unprocessable(fatal, shown);

    const holds = await findHolds(store, options.dryRun ? batch.portions : upload.spacing.portions);
    const review = await batch.review(store);
    const receipt: z.infer<typeof RECEIPT_SCHEMA> = {
      accepted: upload.accepted,
      createdPortions: options.dryRun ? batch.portions.filter((key) => !holds.has(key)) : await batch.commit(store),
      rejected: upload.rejected,
      ...(options.where.length > 0 && { filtered: upload.filtered }),
      notes: [...upload.notes, ...review, ...upload.spacing.notes((key) => holds.get(key) ?? DEFAULT_HOLD_MS)],
      ...shown,
    };
    // Senders drop the receipt, so only the log can tell an operator.
    const truncated = receipt.notes.some((note) => note.code === "ALERTS_TRUNCATED");
    if (receipt.rejected.length > 0 || truncated) {
      c.var.log.warn("evidence left out", { route: c.req.path, rejected: receipt.rejected.length, truncated });
    }
    return c.json(receipt);
  })
  .all("/:format", () => problem(405, "BAD_USER_INPUT", "Webhooks take POST only."));

function unprocessable(rejected: Rejection[], shown: object): Response {
  const [first] = rejected;
  const more = rejected.length > 1 ? ` The list "rejected" has ${rejected.length - 1} more.` : "";
  const detail = `Nothing was stored. ${first?.sheet ? `Sheet ${quote(first.sheet)}, row` : "Row"} ${first?.row}: ${first?.message}${more}`;
  const suggestions = distinctSuggestions(rejected.flatMap((each) => each.suggestions ?? []));
  return problem(422, "BAD_USER_INPUT", detail, { rejected, suggestions, ...shown });
}
