import { Hono } from "hono";
import { LIMITS } from "../core/limits.ts";
import { Refusal } from "../core/refusal.ts";
import { yoga } from "../graphql/server.ts";
import { authenticate, tokenOf } from "./authenticate.ts";
import type { AppEnv } from "./env.ts";
import { exportRoutes } from "./export/routes.ts";
import { Log } from "./log.ts";
import { openDatabase, openStore } from "./open-store.ts";
import { openApiDocument } from "./openapi.ts";
import { problem, statusOf } from "./problem.ts";
import { webhooks } from "./webhooks.ts";

export const app = new Hono<AppEnv>();

app.use(async (c, next) => {
  const requestId = crypto.randomUUID();
  const log = new Log(requestId, c.env.LOG_LEVEL);
  const began = Date.now();
  c.set("log", log);
  await next();
  c.res.headers.set("X-Request-Id", requestId);
  const { status } = c.res;
  const details = { method: c.req.method, route: c.req.path.slice(0, 100), status, ms: Date.now() - began };
  log[status >= 500 ? "warn" : "info"]("request", details);
});

app.use(async (c, next) => {
  const db = openDatabase(c.env.DB, c.var.log);
  const caller = await authenticate(db, c.env.ADMIN_TOKEN, tokenOf(c.req.header("Authorization")));
  const workLimit = caller instanceof Refusal ? LIMITS.workWithoutKey : LIMITS.workWithKey;
  c.set("caller", caller);
  c.set(
    "store",
    openStore(db, workLimit, c.var.log, (task) => c.executionCtx.waitUntil(task)),
  );
  await next();
});

app.get("/health", async (c) => {
  await c.var.store.db.ping();
  return c.json({ status: "ok" });
});

app.get("/playground", async (c) => {
  const page = await c.env.ASSETS.fetch(new URL("/playground.html", c.req.url).href);
  return new Response(page.body, page);
});

app.all("/graphql", (c) => {
  if (c.req.method === "GET" && !c.req.query("query") && c.req.header("Accept")?.includes("text/html")) {
    return c.redirect("/playground");
  }
  const { caller, store, log } = c.var;
  return yoga.fetch(c.req.raw, { caller, store, logFault: (error) => log.fault(error) });
});

app.get("/openapi.json", (c) => c.json(openApiDocument()));
app.route("/webhooks", webhooks);
app.route("/export", exportRoutes);

app.notFound(() => problem(404, "NOT_FOUND", "There is nothing here. The API is at /graphql."));

app.onError((error, c) => {
  if (error instanceof Refusal) return problem(statusOf(error), error.code, error.message);
  c.var.log.fault(error);
  return problem(500, "INTERNAL_SERVER_ERROR", "Unexpected error. The server's log has it under this X-Request-Id.");
});
