import { beforeAll, expect, it } from "vitest";
import { DOWN, newSite, probe, sampleLike, samplesOf, says, UNKNOWN, UP } from "./probing.ts";
import { eventually, freePort, newFolder, serve } from "./processes.ts";

let server = null;
let nowhere = null;
beforeAll(async () => {
  server = await serve();
  nowhere = `http://127.0.0.1:${await freePort()}`;
});

const firstTime = ({ output }, key) => new RegExp(`^(\\S+Z) ${key} `, "m").exec(output)[1];
const createKey = (input) =>
  server.gql(`mutation { apiKeyCreate(input: { name: "probe", role: INGEST, ${input} }) { token signingSecret } }`);

it("keeps results through a kill, and takes them to the server that it has next", async () => {
  const [site, spool] = [await newSite(), newFolder()];
  const first = probe(nowhere, [`kept=tcp://${site.address}`], { spool });
  await says(first, "kept up");
  site.stop();
  await says(first, "kept DOWN");
  await says(first, "Results wait in the spool");

  const rival = probe(server.url, [`rival=tcp://${site.address}`], { spool });
  expect([await rival.exited, rival.output]).toEqual([1, expect.stringContaining("Another probe is using the spool")]);
  await first.stop("SIGKILL");

  const second = probe(server.url, [`other=tcp://${site.address}`], { spool });
  for (const [, time, word] of first.output.matchAll(/^(\S+) kept (up|DOWN)/gm)) {
    await sampleLike(server, "kept", { time, state: word === "up" ? UP : DOWN });
  }
  await second.stop();
  expect(second.output).not.toContain("Results left");
});

it("drops the oldest results of a full spool, and says so", async () => {
  const [site, spool] = [await newSite(), newFolder()];
  const first = probe(nowhere, [`full=tcp://${site.address}`, "--spool-limit", "2"], { spool });
  await says(first, "The spool is full at 2 results, so the oldest are dropped: 1 so far.");
  await first.stop();
  expect(first.output).toContain("for the next start: 2.");

  const second = probe(server.url, [`other=tcp://${site.address}`], { spool });
  await sampleLike(server, "full", { state: UNKNOWN });
  await second.stop();
  const times = (await samplesOf(server, "full")).map(({ time }) => time);
  expect(times).toHaveLength(2);
  expect(times).not.toContain(firstTime(first, "full"));
});

it("signs with a secret, and keeps what was refused for want of one", async () => {
  const [site, spool] = [await newSite(), newFolder()];
  const { token, signingSecret } = await createKey("requireSignature: true");
  const args = [`signed=tcp://${site.address}`];
  const unsigned = probe(server.url, args, { spool, env: { NINELINE_KEY: token } });
  await says(unsigned, /Results wait in the spool.*401.*webhook-signature/);
  await unsigned.stop("SIGKILL");

  const signed = probe(server.url, args, {
    spool,
    env: { NINELINE_KEY: token, NINELINE_SIGNING_SECRET: signingSecret },
  });
  await sampleLike(server, "signed", { time: firstTime(unsigned, "signed") });
  await signed.stop();
});

it("lets a portion beyond the key's prefix hold up no other, and keeps its results for a better key", async () => {
  const [site, spool] = [await newSite(), newFolder()];
  const { token } = await createKey('portionPrefix: "mine/"');
  const args = ["theirs", "mine/a"].map((key) => `${key}=tcp://${site.address}`);
  const confined = probe(server.url, args, { spool, env: { NINELINE_KEY: token } });
  await eventually(async () => expect((await samplesOf(server, "mine/a")).length).toBeGreaterThan(1));
  await confined.stop();
  expect(confined.output).toMatch(/Results for "theirs" were refused.*prefix/);

  const admin = probe(server.url, args.slice(1), { spool });
  await sampleLike(server, "theirs", { time: firstTime(confined, "theirs") });
  await admin.stop();
});

it("sends many results in one request, and keeps just those that the receipt rejects", async () => {
  const batches = [];
  const fussy = await newSite(async (request, response) => {
    const rows = JSON.parse(Buffer.concat(await request.toArray()));
    batches.push(rows.map(({ portion }) => portion));
    const rejected = rows.flatMap(({ portion }, i) => (portion === "t7" ? { row: i + 1, message: "Not this." } : []));
    response.end(JSON.stringify({ accepted: rows.length - rejected.length, rejected }));
  });
  const targets = Array.from({ length: 20 }, (_, i) => `t${i}=tcp://${fussy.address}`);
  const running = probe(`http://${fussy.address}`, targets);
  await says(running, /Results for "t7" were refused.*Not this/);
  await running.stop();
  expect(Math.max(...batches.map((batch) => batch.length))).toBeGreaterThanOrEqual(20);
  expect(running.output).toContain(`for the next start: ${batches.flat().filter((key) => key === "t7").length}.`);
});
