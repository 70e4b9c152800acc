import { applyD1Migrations } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { Webhook } from "standardwebhooks";
import { expect, it } from "vitest";
import { ask, send } from "../support/client.ts";
import { strictD1 } from "../support/strict-d1.ts";

const FILES = import.meta.glob("../fixtures/*/*", { query: "?raw", import: "default", eager: true });
const FORMATS = [...new Set(Object.keys(FILES).map((path) => path.split("/")[2]))];

/** Release 1.0.0 missed failures that follow unknown time. The right count follows from the timeline that it gave. */
function correctFailures({ report }) {
  const known = report.timeline.nodes.map((span) => span.bucket).filter((bucket) => bucket.endsWith("AVAILABLE"));
  report.failures = known.filter((bucket, i) => bucket === "UNAVAILABLE" && known[i - 1] === "AVAILABLE").length;
}

it.each(FORMATS)("migrates a database of %s, and gives the answers that its release gave", async (format) => {
  const fileOf = (name) => FILES[`../fixtures/${format}/${name}`];
  const db = env[`FIXTURE_${format}`];
  await db.exec(fileOf("dump.sql").trim());
  await applyD1Migrations(db, env.MIGRATIONS);
  const { keys, data } = JSON.parse(fileOf("expected.json"));
  [...data.portions.nodes, ...data.services.nodes].forEach(correctFailures);
  const on = () => ({ bindings: { DB: strictD1(db, { maxQueries: 1000 }) } });

  // The second time, its days have been compacted.
  for (const _ of [1, 2])
    expect((await ask(fileOf("query.graphql"), {}, { token: keys.reader, ...on() })).json).toEqual({ data });

  const newer =
    "{ issuedReports { nodes { report { ignoredSeconds ignoredOutages { nodes { start } } credit { percent } } } } }";
  expect((await ask(newer, {}, on())).json.data.issuedReports.nodes[0].report).toEqual({
    ignoredSeconds: 0,
    ignoredOutages: { nodes: [] },
    credit: null,
  });

  const [body, time] = ['{"portion": "new/a", "state": "up"}', new Date()];
  const headers = {
    "webhook-id": "1",
    "webhook-timestamp": String(Math.floor(time / 1000)),
    "webhook-signature": new Webhook(keys.signingSecret).sign("1", time, body),
  };
  expect((await send("samples", body, { token: keys.signer, headers, ...on() })).createdPortions).toEqual(["new/a"]);
});
