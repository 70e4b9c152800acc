import { Hono } from "hono";
import { requireRole } from "../core/access.ts";
import { LIMITS } from "../core/limits.ts";
import { quote, Refusal } from "../core/refusal.ts";
import { FORMATS } from "../ingest/formats.ts";
import { readOptions } from "../ingest/options.ts";
import { Reading, type Rejection, UnreadableBody } from "../ingest/reading.ts";
import { EvidenceBatch } from "../store/evidence-batch.ts";
import type { AppEnv } from "./env.ts";
import { problem } from "./problem.ts";
import { readBody } from "./read-body.ts";

export const webhooks = new Hono<AppEnv>()
  .post("/:format", async (c) => {
    const { store, caller } = c.var;
    const format = FORMATS.get(c.req.param("format"));
    if (!format) {
      const known = [...FORMATS.keys()].join(", ");
      throw new Refusal("NOT_FOUND", `There is no webhook ${quote(c.req.param("format"))}. There are: ${known}.`);
    }
    const batch = new EvidenceBatch(requireRole(caller, "INGEST"));
    const options = readOptions(c.req.query());
    const reading = new Reading(batch, { ...options, partial: options.partial || format.alwaysPartial }, store);
    try {
      await format.read(await readBody(c.req.raw.body, LIMITS.bodyBytes), reading);
    } catch (error) {
      if (!(error instanceof UnreadableBody)) throw error;
      return unprocessable([...reading.rejected, { row: error.row, message: error.message }]);
    }
    const { accepted, rejected, notes } = reading;
    if (rejected.length > 0 && !reading.options.partial) return unprocessable(rejected);
    return c.json({ accepted, createdPortions: await batch.commit(store), rejected, notes });
  })
  .all("/:format", () => problem(405, "BAD_USER_INPUT", "Webhooks take POST only."));

function unprocessable(rejected: Rejection[]): Response {
  const [first] = rejected;
  const more = rejected.length > 1 ? ` The list "rejected" has ${rejected.length - 1} more.` : "";
  return problem(422, "BAD_USER_INPUT", `Nothing was stored. Row ${first?.row}: ${first?.message}${more}`, {
    rejected,
  });
}
