import { applyD1Migrations } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { Webhook } from "standardwebhooks";
import { afterEach, beforeAll, describe, expect, it } from "vitest";
import { restore } from "../support/backups.ts";
import { ask, send } from "../support/client.ts";
import { strictD1 } from "../support/strict-d1.ts";
import { emptyShards, emptyTables } from "../support/tables.ts";

const FILES = import.meta.glob("../fixtures/*/*", { query: "?raw", import: "default", eager: true });
const FORMATS = [...new Set(Object.keys(FILES).map((path) => path.split("/")[2]))];

/** Release 1.0.0 missed failures that follow unknown time. The right count follows from the timeline that it gave. */
function correctFailures({ report }) {
  const known = report.timeline.nodes.map((span) => span.bucket).filter((bucket) => bucket.endsWith("AVAILABLE"));
  report.failures = known.filter((bucket, i) => bucket === "UNAVAILABLE" && known[i - 1] === "AVAILABLE").length;
}

const fileOf = (format, name) => FILES[`../fixtures/${format}/${name}`];
const onFixture = (format) => ({ bindings: { DB: strictD1(env[`FIXTURE_${format}`], { maxQueries: 1000 }) } });

/** The server gives what the format's release gave, and its keys still read and sign. */
async function expectReleasedAnswers(format, on) {
  const { keys, data } = JSON.parse(fileOf(format, "expected.json"));
  if (format === "format-1") [...data.portions.nodes, ...data.services.nodes].forEach(correctFailures);
  // The second time, its days have been compacted.
  for (const _ of [1, 2])
    expect((await ask(fileOf(format, "query.graphql"), {}, { token: keys.reader, ...on() })).json).toEqual({ data });

  const [body, time] = ['{"portion": "new/a", "state": "up"}', new Date()];
  const headers = {
    "webhook-id": "1",
    "webhook-timestamp": String(Math.floor(time / 1000)),
    "webhook-signature": new Webhook(keys.signingSecret).sign("1", time, body),
  };
  expect((await send("samples", body, { token: keys.signer, headers, ...on() })).createdPortions).toEqual(["new/a"]);
}

describe.each(FORMATS)("%s", (format) => {
  beforeAll(async () => {
    await env[`FIXTURE_${format}`].exec(fileOf(format, "dump.sql").trim());
    await applyD1Migrations(env[`FIXTURE_${format}`], env.MIGRATIONS);
  });

  // A fixture has a D1 of its own, but the Worker's shards.
  afterEach(() => emptyShards(env[`FIXTURE_${format}`]));

  it("migrates, and gives the answers that its release gave", () =>
    expectReleasedAnswers(format, () => onFixture(format)));

  it.runIf(format === "format-1")("gives its issued reports the fields that came later", async () => {
    const newer =
      "{ issuedReports { nodes { report { ignoredSeconds ignoredOutages { nodes { start } } credit { percent } } } } }";
    expect((await ask(newer, {}, onFixture(format))).json.data.issuedReports.nodes[0].report).toEqual({
      ignoredSeconds: 0,
      ignoredOutages: { nodes: [] },
      credit: null,
    });
  });

  it.runIf(fileOf(format, "backup.ndjson"))("has a backup that restores to the same answers", async () => {
    const pages = fileOf(format, "backup.ndjson")
      .trim()
      .split("\n")
      .slice(1, -1)
      .map((line) => JSON.parse(line));
    await emptyTables();
    await restore(pages);
    await expectReleasedAnswers(format, () => ({ d1: { maxQueries: 1000 } }));
    await emptyTables();
  });
});
