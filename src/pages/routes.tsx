import { Hono } from "hono";
import { requireRole } from "../core/access/access.ts";
import { narrowPrefix } from "../core/access/reach.ts";
import { normalisePrefix } from "../core/key.ts";
import type { AppEnv } from "../http/env.ts";
import { signIn } from "./access/sign-in.ts";
import { Home } from "./home.tsx";
import { ICON, page } from "./layout.tsx";
import { FleetPage } from "./reports/fleet.tsx";
import { loadFleetView } from "./reports/fleet-data.ts";
import { readMonth } from "./reports/period.ts";
import { issuedPage, subjectPage } from "./reports/report-pages.tsx";
import { STYLE } from "./style.ts";
import { sprtSheet } from "./testing/sprt-sheet.tsx";

/** GraphiQL is one file of inline code that starts its editors from blobs. It may talk to this server alone. */
const PLAYGROUND_POLICY =
  "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; img-src 'self' data:; " +
  "font-src data:; connect-src 'self'; base-uri 'none'; frame-ancestors 'none'";

const asset = (type: string) => ({ "Content-Type": type, "Cache-Control": "max-age=300" });

export const pages = new Hono<AppEnv>()
  .route("/", signIn)
  .get("/style.css", (c) => c.body(STYLE, 200, asset("text/css; charset=utf-8")))
  .get("/icon.svg", (c) => c.body(ICON, 200, asset("image/svg+xml")))
  .get("/", (c) => page(c, "Network availability", <Home origin={new URL(c.req.url).origin} />))
  .get("/sprt", (c) => page(c, "Test sheet", sprtSheet(c.req.query(), c.var.store.meter)))
  .get("/portion", (c) => subjectPage(c, "portion"))
  .get("/service", (c) => subjectPage(c, "service"))
  .get("/issued/:id", (c) => issuedPage(c, c.req.param("id")))
  .get("/fleet", async (c) => {
    const { store, caller } = c.var;
    const access = requireRole(caller, "READ");
    const month = readMonth(c.req.query(), store.now);
    const keyPrefix = normalisePrefix("keyPrefix", c.req.query("keyPrefix") ?? "");
    const filter = {
      prefix: narrowPrefix(access, keyPrefix),
      scope: access.prefix,
      labels: [],
      archivedSince: month.window.start,
    };
    const fleet = await loadFleetView(
      store,
      filter,
      month.window,
      Math.max(1, Number.parseInt(c.req.query("page") ?? "", 10) || 1),
    );
    const { origin } = new URL(c.req.url);
    return page(
      c,
      month.title,
      <FleetPage fleet={fleet} month={month} keyPrefix={keyPrefix} origin={origin} now={store.now} />,
    );
  })
  .get("/playground", async (c) => {
    const file = await c.env.ASSETS.fetch(new URL("/playground.html", c.req.url).href);
    const response = new Response(file.body, file);
    response.headers.set("Content-Security-Policy", PLAYGROUND_POLICY);
    return response;
  });
