import { Hono } from "hono";
import { requireRole } from "../../core/access/access.ts";
import { LIMITS } from "../../core/limits.ts";
import { quote } from "../../core/refusal.ts";
import { distinctSuggestions } from "../../ingest/advice.ts";
import { findFormat, optionsFor } from "../../ingest/formats.ts";
import { otherProtocol } from "../../ingest/senders/remote-write.ts";
import { verifySignature } from "../access/signature.ts";
import type { AppEnv } from "../env.ts";
import { problem } from "../problem.ts";
import { gunzipIfNeeded, readBody } from "../read-body.ts";
import { type Receipt, receive } from "./receive.ts";

export const webhooks = new Hono<AppEnv>()
  .post("/:format", async (c) => {
    const { store, caller } = c.var;
    const format = findFormat(c.req.param("format"));
    const access = requireRole(caller, format.form === "inventory" ? "ADMIN" : "INGEST");
    const unsupported = format.form === "protobuf" && otherProtocol(c.req.raw.headers);
    if (unsupported) return problem(415, "BAD_USER_INPUT", unsupported);
    const options = optionsFor(format, c.req.query());
    const sent = await readBody(c.req.raw, LIMITS.bodyBytes);
    const secret = access.signingSecret;
    // A sample without a time takes that of its signature, so that a replay adds nothing.
    const now = secret ? verifySignature(secret, c.req.raw.headers, sent, store.now) : store.now;
    const body = await gunzipIfNeeded(sent, LIMITS.bodyBytes);

    const { receipt, stopped } = await receive(store, access, { format, options, body, now });
    if (stopped) return unprocessable(receipt);
    // Senders drop the receipt, so only the log can tell an operator.
    const truncated = receipt.notes.some((note) => note.code === "ALERTS_TRUNCATED");
    if (receipt.rejected.length > 0 || truncated) {
      c.var.log.warn("evidence left out", { route: c.req.path, rejected: receipt.rejected.length, truncated });
    }
    return c.json(receipt);
  })
  .all("/:format", () => problem(405, "BAD_USER_INPUT", "Webhooks take POST only."));

function unprocessable({ rejected, dryRun, readAs, preview }: Receipt): Response {
  const [first] = rejected;
  const more = rejected.length > 1 ? ` The list "rejected" has ${rejected.length - 1} more.` : "";
  const detail = `Nothing was stored. ${first?.sheet ? `Sheet ${quote(first.sheet)}, row` : "Row"} ${first?.row}: ${first?.message}${more}`;
  const suggestions = distinctSuggestions(rejected.flatMap((each) => each.suggestions ?? []));
  return problem(422, "BAD_USER_INPUT", detail, { rejected, suggestions, dryRun, readAs, preview });
}
