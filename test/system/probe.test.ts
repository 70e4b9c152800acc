import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { DOWN, newFile, newSite, probe, sampleLike, samplesOf, says, UNKNOWN, UP } from "./probing.ts";
import { eventually, freePort, NINELINE, newFolder, ROOT, run, serve, start } from "./processes.ts";

let server = null;
beforeAll(async () => {
  server = await serve();
});

/** A probe that ends with its test. */
function probing(args, options) {
  const running = probe(server.url, args, options);
  onTestFinished(() => running.stop("SIGKILL"));
  return running;
}

const [S, F, E] = ["SUCCESS", "FAILURE", "ERROR"];
// By default a failure multiplies the odds by 0.9 / 0.3 = 3, and a success divides them by 0.7 / 0.1 = 7, up to 99.
const [THREE_SUCCESSES, FIVE] = [[S, S, S], (outcome) => Array(5).fill(outcome)];
const attemptsOf = async (key, state) => (await sampleLike(server, key, { state })).test.setups;

it("decides on each kind of target, and sends the attempts", async () => {
  const site = await newSite((request, response) => {
    if (request.url === "/cookies") response.writeHead(200, { "Set-Cookie": `a=${"b".repeat(20_000)}` }).end();
    else if (request.url !== "/silent") response.writeHead(Number(request.url.slice(1)), { Location: "/503" }).end();
  });
  const expected = {
    tcp: [`tcp://${site.address}`, UP, THREE_SUCCESSES],
    named: [`tcp://${site.address.replace("127.0.0.1", "localhost")}`, UP, THREE_SUCCESSES],
    refused: [`tcp://127.0.0.1:${await freePort()}`, DOWN, FIVE(F)],
    http: [`http://${site.address}/200`, UP, THREE_SUCCESSES],
    cookies: [`http://${site.address}/cookies`, UP, THREE_SUCCESSES],
    moved: [`http://${site.address}/302`, UP, THREE_SUCCESSES],
    broken: [`http://${site.address}/503`, DOWN, FIVE(E)],
    silent: [`http://${site.address}/silent`, DOWN, FIVE(F)],
    icmp: ["icmp://127.0.0.1", UP, THREE_SUCCESSES],
  };
  const running = probing(Object.entries(expected).map(([key, [target]]) => `${key}=${target}`));
  for (const [key, [, state, setups]] of Object.entries(expected)) {
    await sampleLike(server, key, {
      state,
      holdSeconds: 6,
      test: { profile: "SETUPS_ONLY", setups, sprt: { z: 0.3, error: 0.01 } },
    });
  }
  expect(running.output).toContain("broken DOWN: 0 of 5 attempts succeeded (HTTP 503)");
});

it("checks the certificate of an https target", async () => {
  const cwd = newFolder();
  const request = "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=localhost";
  await run(["openssl", ...request.split(" ")], { cwd });
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(cwd, name)));
  const site = createServer({ key, cert }, (_, response) => response.end()).listen(0, "127.0.0.1");
  onTestFinished(() => site.close());
  await once(site, "listening");
  const { port } = site.address();
  probing([`right=https://localhost:${port}`, `misnamed=https://127.0.0.1:${port}`], {
    env: { NODE_EXTRA_CA_CERTS: join(cwd, "cert") },
  });
  expect([await attemptsOf("right", UP), await attemptsOf("misnamed", DOWN)]).toEqual([THREE_SUCCESSES, FIVE(E)]);
});

it("takes one lost attempt for no outage, leaves a tie unknown, and prints its error rates", async () => {
  const counts = {};
  const site = await newSite(({ url, socket }, response) => {
    counts[url] = (counts[url] ?? 0) + 1;
    if (url === "/once" ? counts[url] === 1 : counts[url] % 2 === 0) socket.destroy();
    else response.end();
  });
  const targets = [`once=http://${site.address}/once`, `tie=http://${site.address}/tie`];
  const running = probing([...targets, "--z", "0.1", "--error", "0.01"]);
  // Each outcome moves the odds by 9, so a lead of three decides, and is wrong with the odds 1 to 9³.
  expect(await attemptsOf("once", UP)).toEqual([F, S, S, S, S]);
  expect((await attemptsOf("tie", UNKNOWN)).slice(0, 4)).toEqual([S, F, S, F]);
  expect(running.output).toContain("fails 10% of attempts is called down in 0.137% of tests");
  expect(running.output).toContain("fails 90% is called up in 0.137%");
});

describe("a fault of its own is unknown", () => {
  const statesOf = async (key) => new Set((await samplesOf(server, key)).map(({ state }) => state));

  it("without file descriptors", async () => {
    const site = await newSite();
    const keys = {
      "fd/tcp": `tcp://${site.address}`,
      "fd/http": `http://${site.address}`,
      "fd/icmp": "icmp://127.0.0.1",
    };
    const running = probing(Object.entries(keys).map((pair) => pair.join("=")));
    await sampleLike(server, "fd/icmp", { state: UP });
    const allow = (files) => run(["prlimit", `--pid=${running.pid}`, `--nofile=${files}:`]);
    await allow(3);
    for (const key of Object.keys(keys)) await says(running, new RegExp(`${key} unknown: .*EMFILE`));
    await allow(1000);
    for (const key of Object.keys(keys)) {
      await eventually(async () => expect(await statesOf(key)).toEqual(new Set([UP, UNKNOWN])));
    }
  });

  it("while it sleeps", async () => {
    let requests = 0;
    // The second test's first attempt is never answered, as the probe falls asleep during it.
    const site = await newSite((_, response) =>
      ++requests === 4 ? process.kill(running.pid, "SIGSTOP") : response.end(),
    );
    const running = probing([`sleepy=http://${site.address}`]);
    await eventually(() => expect(requests).toBe(4));
    const asleep = new Date().toISOString();
    await sleep(7000);
    const awake = new Date().toISOString();
    process.kill(running.pid, "SIGCONT");
    await sampleLike(server, "sleepy", { state: UP, time: expect.toSatisfy((time) => time > awake) });
    const { report } = await server.gql(
      `{ portion(key: "sleepy") { report(from: "${asleep}", to: "${awake}") { coveragePercent } } }`,
    );
    expect([report.coveragePercent, await statesOf("sleepy")]).toEqual([0, new Set([UP, UNKNOWN])]);
    expect(running.output).toContain("The probe stood still");
  });

  it.each([
    ["missing", null, UNKNOWN, "cannot be run (ENOENT)"],
    ["forbidden", "echo 'ping: socket: Operation not permitted' >&2; exit 2", UNKNOWN, "Operation not permitted"],
    ["unrouted", "echo 'ping: connect: Network is unreachable' >&2; exit 2", DOWN, "no route"],
    ["unanswered", "exit 1", DOWN, "no echo"],
  ])("but a link's is not, with a ping that is %s", async (key, script, state, reason) => {
    const PATH = newFolder();
    if (script) writeFileSync(join(PATH, "ping"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    const running = probing([`${key}=icmp://127.0.0.1`], { env: { PATH } });
    await sampleLike(server, key, { state });
    expect(running.output).toContain(reason);
  });

  it("once it is stopped", async () => {
    const running = probing([`stopped=tcp://${(await newSite()).address}`]);
    await sampleLike(server, "stopped", { state: UP });
    await running.stop("SIGINT");
    expect([await running.exited, (await samplesOf(server, "stopped")).at(-1).state]).toEqual([0, UNKNOWN]);
  });
});

it("follows a sampling plan, and ends with it", async () => {
  const query = '{ samplingPlan(from: "2020-01-01T00:00:00Z", to: "2021-01-01T00:00:00Z") { times } }';
  const answer = await (await server.post("/graphql", { query })).json();
  // A real plan's tests are at least five minutes apart, so those still to come are added here.
  const times = [5000, 9000].map((later) => new Date(Date.now() + later).toISOString());
  answer.data.samplingPlan.times.push(...times);
  const running = probing([
    `planned=tcp://${(await newSite()).address}`,
    "--plan",
    newFile("plan.json", JSON.stringify(answer)),
  ]);
  expect(await running.exited).toBe(0);
  expect(await samplesOf(server, "planned")).toMatchObject(times.map((time) => ({ time, state: UP, holdSeconds: 2 })));
});

it("reads the manual's file, under the command line", async () => {
  const [, text] = /```toml\n([^`]*)```/.exec(readFileSync(join(ROOT, "docs/probe.md"), "utf8"));
  const target = `"tcp://${(await newSite()).address}"`;
  const config = newFile("probe.toml", text.replace(/"\w+:\/\/.*"/g, target));
  probing(["--config", config, `extra=${JSON.parse(target)}`]);
  for (const key of ["uplink", "berlin/vpn", "extra"]) {
    expect(await sampleLike(server, key, { state: UP })).toMatchObject({ holdSeconds: 6, test: { sprt: { z: 0.2 } } });
  }
});

it("shows a live line for each target on a terminal", async () => {
  const targets = `live=tcp://${(await newSite()).address} dead=tcp://127.0.0.1:${await freePort()}`;
  const command = `${NINELINE.join(" ")} probe ${targets} --every 2 --url ${server.url} --spool ${newFolder()}`;
  const running = start(["script", "-qec", `stty rows 24 cols 100; exec ${command}`, "/dev/null"], {
    env: { TERM: "xterm", NO_COLOR: "1" },
  });
  await says(running, /live +up +\+\+ +3 of 3 attempts/);
  await says(running, /dead +DOWN +xx +0 of 5 attempts succeeded \(ECONNREFUSED\)/);
  running.stdin.write("\x03");
  expect(await running.exited).toBe(0);
});

it("names what is wrong with its arguments", async () => {
  const target = "a=icmp://127.0.0.1";
  const cases = [
    [[], "There is no target"],
    [["127.0.0.1"], "is not KEY=TARGET"],
    [["a=tcp://127.0.0.1"], 'a: "tcp://127.0.0.1" is not tcp://HOST:PORT'],
    [["a=ftp://me:secret@127.0.0.1"], '"ftp://…@127.0.0.1" is not'],
    [["=icmp://127.0.0.1"], "the key is empty"],
    [[target, target], "given twice"],
    [[target, "--z", "0.9"], "z: 0.9 is out of range"],
    [[target, "--every", "soon"], "must be a number"],
    [[target, "--timeout", "0.5"], "5 attempts of 0.5 s and a look-up, which do not fit in 2 s"],
    [["--config", newFile("a.toml", "evry = 5")], 'it has no field "evry"'],
    [["--config", newFile("a.toml", '[targets]\na.b = "icmp://127.0.0.1"')], "in quotes"],
    [["--config", "absent.toml"], "there is no such file"],
    [[target, "--plan", newFile("p.json", '["2025-01-01T00:00:00Z"]')], "none of its times is still to come"],
    [[target, "--plan", newFile("p.json", '["2125-01-01T00:00:00Z", "2125-01-01T00:00:01Z"]')], "Lower --every"],
    [[target, "--plan", newFile("p.json", '{"errors": []}')], "neither the answer"],
    [[target, "--spool", newFile("file", "")], "Cannot open the spool"],
  ];
  for (const [args, message] of cases) {
    const running = probing(args);
    expect([await running.exited, running.output]).toEqual([1, expect.stringContaining(message)]);
  }
});
