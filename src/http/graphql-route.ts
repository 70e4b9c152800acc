import type { Context } from "hono";
import { LIMITS } from "../core/limits.ts";
import { yoga } from "../graphql/server.ts";
import { checkJsonSize } from "../ingest/containers/json-scanner.ts";
import type { AppEnv } from "./env.ts";
import { readBody } from "./read-body.ts";

export async function graphqlRoute(c: Context<AppEnv>): Promise<Response> {
  const { method, url, headers } = c.req.raw;
  if (method === "GET" && !c.req.query("query") && headers.get("Accept")?.includes("text/html")) {
    return c.redirect("/playground");
  }
  const { caller, store, log } = c.var;
  const context = { caller, store, logFault: (error: unknown) => log.fault(error) };
  if (method !== "POST") return yoga.fetch(c.req.raw, context);

  const text = Buffer.concat(await readBody(c.req.raw, LIMITS.graphqlBodyBytes)).toString();
  if (headers.get("Content-Type")?.includes("json")) checkJsonSize(text);
  return yoga.fetch(new Request(url, { method, headers, body: text }), context);
}
