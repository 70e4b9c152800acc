import type { Context } from "hono";
import type { Child } from "hono/jsx";
import { type Access, requireRole } from "../../core/access/access.ts";
import { LIMITS } from "../../core/limits.ts";
import { Refusal } from "../../core/refusal.ts";
import { isSameOrigin } from "../../http/access/session-cookie.ts";
import type { AppEnv } from "../../http/env.ts";
import { readBody } from "../../http/read-body.ts";
import { page } from "../layout.tsx";
import { Form } from "./form.ts";

/** A page whose form posts to its own address. */
export interface FormPage {
  title: string;
  /** What the fields first show. */
  initial?: object;
  /** Gives the address to go to next. Without one the page is shown again, with all that was typed. */
  save(form: Form): Promise<string | null>;
  view(form: Form): Child | Promise<Child>;
}

export function requireOwnForm(c: Context): void {
  if (!isSameOrigin(c)) throw new Refusal("FORBIDDEN", "This form can be sent only from Nineline's own pages.");
}

/** The access of an ADMIN who opens a page, or who posts from one of ours. */
export function requireAdmin(c: Context<AppEnv>): Access {
  if (c.req.method === "POST") requireOwnForm(c);
  return requireRole(c.var.caller, "ADMIN");
}

export async function readForm(c: Context): Promise<Form> {
  return new Form(new URLSearchParams(Buffer.concat(await readBody(c.req.raw, LIMITS.formBytes)).toString()));
}

/** The handler for the GET and the POST of an ADMIN's form. */
export function formPage(open: (c: Context<AppEnv>, access: Access) => FormPage | Promise<FormPage>) {
  return async (c: Context<AppEnv>) => {
    const { title, initial = {}, save, view } = await open(c, requireAdmin(c));
    const isPost = c.req.method === "POST";
    const form = isPost ? await readForm(c) : Form.of(initial);
    const next = isPost && !form.has("moreRows") && (await save(form));
    if (next) return c.redirect(next, 303);
    return page(c, form.errors.length > 0 ? `Error: ${title}` : title, await view(form), form.status);
  };
}
