import { Hono } from "hono";
import type { AppEnv } from "../http/env.ts";
import { keysPage } from "./access/keys-page.tsx";
import { signIn } from "./access/sign-in.ts";
import { designPage } from "./design/design-page.tsx";
import { changesPage } from "./events/changes.tsx";
import { notifiersPage } from "./events/notifiers-page.tsx";
import { closePage } from "./evidence/close-page.tsx";
import { importPage } from "./evidence/import-page.tsx";
import { importStep } from "./evidence/import-steps.tsx";
import { importsPage } from "./evidence/imports-page.tsx";
import { Home } from "./home.tsx";
import { ICON, page } from "./layout.tsx";
import { fleetPage } from "./reports/fleet-page.tsx";
import { issuePage } from "./reports/issue-page.tsx";
import { issuedPage } from "./reports/issued-page.tsx";
import { subjectPage } from "./reports/subject-page.tsx";
import { STYLE } from "./style.ts";
import { excludePage, removeExclusion } from "./terms/exclusion-pages.tsx";
import { newSubjectPage } from "./terms/new-subject-page.tsx";
import { settingsPage } from "./terms/settings-page.tsx";
import { setupPage } from "./terms/setup-page.tsx";
import { termPage } from "./terms/term-page.tsx";
import { termsPage } from "./terms/terms-page.tsx";
import { sprtSheet } from "./testing/sprt-sheet.tsx";

/** GraphiQL is one file of inline code that starts its editors from blobs. It may talk to this server alone. */
const PLAYGROUND_POLICY =
  "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; img-src 'self' data:; " +
  "font-src data:; connect-src 'self'; base-uri 'none'; frame-ancestors 'none'";

const FORM = ["GET", "POST"];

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
  .get("/fleet", fleetPage)
  .get("/changes", changesPage)
  .get("/design", designPage)
  .get("/setup", setupPage)
  .get("/import", (c) => importsPage(c))
  .post("/import", importStep)
  .on(FORM, "/import/:id", importPage)
  .on(FORM, "/close", closePage)
  .on(FORM, "/setup/portion", newSubjectPage("portion"))
  .on(FORM, "/setup/service", newSubjectPage("service"))
  .on(FORM, "/terms", termsPage)
  .on(FORM, "/terms/:term", termPage)
  .on(FORM, "/settings", settingsPage)
  .on(FORM, "/exclude", excludePage)
  .post("/exclude/remove", removeExclusion)
  .on(FORM, "/issue", issuePage)
  .on(FORM, "/keys", keysPage)
  .on(FORM, "/notifiers", notifiersPage)
  .get("/playground", async (c) => {
    const file = await c.env.ASSETS.fetch(new URL("/playground.html", c.req.url).href);
    const response = new Response(file.body, file);
    response.headers.set("Content-Security-Policy", PLAYGROUND_POLICY);
    return response;
  });
