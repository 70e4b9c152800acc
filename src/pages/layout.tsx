import type { Context } from "hono";
import { html } from "hono/html";
import type { Child } from "hono/jsx";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { Refusal } from "../core/refusal.ts";
import type { AppEnv } from "../http/env.ts";
import { headersFor } from "../http/problem.ts";

/** The pages have no scripts at all. */
const POLICY =
  "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

const FOR_ADMIN = { "/import": "Import", "/setup": "Set up" };
const WITHOUT_KEY = { "/design": "Design", "/sprt": "Test sheet", "/playground": "Playground" };

export const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" fill="none" stroke="#fff" stroke-width="3.5" stroke-linecap="round"><rect width="32" height="32" rx="7" fill="#0b5d6b" stroke="none"/><circle cx="16" cy="12.5" r="5.5"/><path d="M21.5 12.5v7a5.5 5.5 0 0 1-5.5 5.5H9"/></svg>`;

export function page(c: Context<AppEnv>, title: string, body: Child, status = 200) {
  const { caller } = c.var;
  const isAdmin = caller && !(caller instanceof Refusal) && caller.role === "ADMIN";
  const navigation = { "/fleet": "Reports", ...(isAdmin && FOR_ADMIN), ...WITHOUT_KEY };
  const document = (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${title} · Nineline`}</title>
        <link rel="stylesheet" href="/style.css" />
        <link rel="icon" href="/icon.svg" />
      </head>
      <body>
        <a class="skip" href="#main">
          Skip to content
        </a>
        <header class="site">
          <a class="brand" href="/">
            <img src="/icon.svg" alt="" width="26" height="26" />
            Nineline
          </a>
          <nav aria-label="Main">
            {Object.entries(navigation).map(([path, label]) => (
              <a href={path} aria-current={c.req.path === path ? "page" : undefined}>
                {label}
              </a>
            ))}
          </nav>
          {caller && !(caller instanceof Refusal) && (
            <form method="post" action="/sign-out">
              <button type="submit" class="quiet" title={`Signed in with ${caller.name}`}>
                Sign out
              </button>
            </form>
          )}
        </header>
        <main id="main">{body}</main>
      </body>
    </html>
  );
  return c.html(html`<!doctype html>${document}`, status as ContentfulStatusCode, {
    ...headersFor(status),
    "Content-Security-Policy": POLICY,
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
  });
}
