import type { Context } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { SECOND_MS } from "../../core/units.ts";
import { SESSION_MS } from "./session.ts";

/** Browsers share cookies between the ports of a host, so two local servers need two names. */
const nameFor = (c: Context) => `nineline${new URL(c.req.url).port}`;

/** Whether a browser sent this from one of our own pages. */
export function isSameOrigin(c: Context): boolean {
  const site = c.req.header("Sec-Fetch-Site");
  return site ? site === "same-origin" : c.req.header("Origin") === new URL(c.req.url).origin;
}

/** Another site can make a browser send the cookie, so it opens nothing that writes unless the request is ours. */
export function ticketOf(c: Context): string | undefined {
  if (!c.req.header("Cookie") || c.req.path.startsWith("/webhooks/")) return undefined;
  const onlyReads = c.req.method === "GET" && c.req.path !== "/graphql";
  return onlyReads || isSameOrigin(c) ? getCookie(c, nameFor(c)) : undefined;
}

export function keepTicket(c: Context, ticket: string): void {
  const secure = c.req.url.startsWith("https:");
  setCookie(c, nameFor(c), ticket, { httpOnly: true, sameSite: "Lax", secure, maxAge: SESSION_MS / SECOND_MS });
}

export function dropTicket(c: Context): void {
  deleteCookie(c, nameFor(c));
}
