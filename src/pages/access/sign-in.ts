import { Hono } from "hono";
import { Refusal } from "../../core/refusal.ts";
import { authenticate, resumeSession } from "../../http/access/authenticate.ts";
import { issueTicket } from "../../http/access/session.ts";
import { dropTicket, keepTicket } from "../../http/access/session-cookie.ts";
import type { AppEnv } from "../../http/env.ts";
import { signInPage } from "../error-page.tsx";
import { readForm, requireOwnForm } from "../forms/form-page.ts";

/** Only a path on this server, so that a link cannot pass a visitor on to another. */
function localPath(next: string | null | undefined): string {
  return next && /^\/(?![/\\])[!-~]*$/.test(next) ? next : "/fleet";
}

export const signIn = new Hono<AppEnv>()
  .get("/sign-in", async (c) => {
    const { ticket, next } = c.req.query();
    if (!ticket) return signInPage(c, localPath(next), null);
    const caller = await resumeSession(c.var.store.db, c.env.ADMIN_TOKEN, ticket);
    if (caller instanceof Refusal) return signInPage(c, localPath(next), caller.message);
    keepTicket(c, ticket);
    return c.redirect(localPath(next), 303);
  })
  .post("/sign-in", async (c) => {
    requireOwnForm(c);
    const form = await readForm(c);
    const next = localPath(form.text("next"));
    const caller = await authenticate(c.var.store.db, c.env.ADMIN_TOKEN, form.typed("key").trim());
    if (caller instanceof Refusal) return signInPage(c, next, caller.message);
    if (caller.role === "INGEST")
      return signInPage(c, next, "That key can only send evidence. Use a READ or ADMIN key.");
    keepTicket(c, issueTicket(caller.keyId, c.env.ADMIN_TOKEN as string, c.var.store.now));
    return c.redirect(next, 303);
  })
  .post("/sign-out", (c) => {
    requireOwnForm(c);
    dropTicket(c);
    return c.redirect("/", 303);
  });
