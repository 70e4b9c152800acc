import { type Context, Hono } from "hono";
import { cors } from "hono/cors";
import { Refusal } from "./core/refusal.ts";
import { authenticate, resumeSession, tokenOf } from "./http/access/authenticate.ts";
import { checkRate } from "./http/access/rate-limit.ts";
import { ticketOf } from "./http/access/session-cookie.ts";
import { backupRoutes } from "./http/backup-routes.ts";
import type { AppEnv } from "./http/env.ts";
import { openApiDocument } from "./http/evidence/openapi.ts";
import { webhooks } from "./http/evidence/webhooks.ts";
import { exportRoutes } from "./http/export-routes.ts";
import { graphqlRoute } from "./http/graphql-route.ts";
import { Log } from "./http/log.ts";
import { openDatabase, openStore } from "./http/open-store.ts";
import { headersFor, problem, statusOf } from "./http/problem.ts";
import { errorPage } from "./pages/error-page.tsx";
import { pages } from "./pages/routes.tsx";

export const app = new Hono<AppEnv>();

app.use(async (c, next) => {
  const requestId = crypto.randomUUID();
  const log = new Log(requestId, c.env.LOG_LEVEL);
  const began = Date.now();
  c.set("log", log);
  await next();
  const { status, headers } = c.res;
  headers.set("X-Request-Id", requestId);
  headers.set("X-Content-Type-Options", "nosniff");
  const details = { method: c.req.method, route: c.req.path.slice(0, 100), status, ms: Date.now() - began };
  log[status >= 500 ? "warn" : "info"]("request", details);
});

// Ahead of the rate limit, since a browser sends no key with a preflight.
app.use(
  "/graphql",
  cors({ origin: "*", allowMethods: ["GET", "POST"], exposeHeaders: ["Retry-After", "X-Request-Id"] }),
);

app.use(async (c, next) => {
  const { DB, ADMIN_TOKEN, RATE_LIMITER } = c.env;
  const db = openDatabase(DB, c.var.log);
  const token = tokenOf(c.req.header("Authorization"));
  const ticket = token ? undefined : ticketOf(c);
  const caller = await (ticket ? resumeSession(db, ADMIN_TOKEN, ticket) : authenticate(db, ADMIN_TOKEN, token));
  c.set("caller", caller);
  if (caller instanceof Refusal) await checkRate(RATE_LIMITER, c.req.header("CF-Connecting-IP"));
  c.set(
    "store",
    openStore(db, c.env, caller, c.var.log, (task) => c.executionCtx.waitUntil(task)),
  );
  await next();
});

app.get("/health", async (c) => {
  await c.var.store.db.ping();
  return c.json({ status: "ok" });
});

app.all("/graphql", graphqlRoute);
app.get("/openapi.json", (c) => c.json(openApiDocument()));
app.route("/webhooks", webhooks);
app.route("/export", exportRoutes);
app.route("/", backupRoutes);
app.route("/", pages);

app.notFound((c) => refuse(c, 404, "NOT_FOUND", "There is nothing here. The API is at /graphql."));

app.onError((error, c) => {
  if (error instanceof Refusal) return refuse(c, statusOf(error), error.code, error.message);
  c.var.log.fault(error);
  return refuse(c, 500, "INTERNAL_SERVER_ERROR", "Unexpected error. The server's log has it under this X-Request-Id.");
});

/** Each kind of client gets its error in the form that it reads. */
function refuse(c: Context<AppEnv>, status: number, code: string, message: string) {
  if (c.req.path === "/graphql") {
    return Response.json({ errors: [{ message, extensions: { code } }] }, { status, headers: headersFor(status) });
  }
  const fromBrowser = c.req.header("Accept")?.includes("text/html") && !c.req.path.startsWith("/webhooks");
  return fromBrowser ? errorPage(c, status, message) : problem(status, code, message);
}
