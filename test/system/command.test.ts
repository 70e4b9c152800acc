import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Webhook } from "standardwebhooks";
import { beforeAll, describe, expect, it } from "vitest";
import { NINELINE, newFolder, run, serve } from "./processes.ts";

let server = null;
beforeAll(async () => {
  server = await serve();
});

function fileOf(contents) {
  const path = join(newFolder(), "data.csv");
  writeFileSync(path, contents);
  return path;
}

const importing = (file, flags = [], options = {}) =>
  run([...NINELINE, "import", file, "--url", server.url, ...flags], options);
const figuresOf = async (key, fields) =>
  (
    await server.gql(
      `{ portion(key: "${key}") { report(from: "2020-01-01T00:00:00Z", to: "2026-01-01T00:00:00Z") { ${fields} } } }`,
    )
  )?.report;

describe("serve", () => {
  it("says in one line that a port is in use, or that a folder cannot be written", async () => {
    const { port } = new URL(server.url);
    expect(await run([...NINELINE, "serve", "--port", port, "--data", newFolder()])).toEqual({
      code: 1,
      output: `nineline: Port ${port} is in use. Choose another with --port.\n`,
    });
    const { code, output } = await run([...NINELINE, "serve", "--port", "0", "--data", join(fileOf(""), "below")]);
    expect([code, output]).toEqual([1, expect.stringMatching(/^nineline: Cannot write to the folder .*--data\.\n$/)]);
  });

  it("makes a token, keeps it with the data, and lets import find it there", async () => {
    const env = { ADMIN_TOKEN: "" };
    const first = await serve({ env });
    await first.stop();
    const second = await serve({ env, data: first.data, flags: ["--rate-limit", "2"] });
    expect(/Admin token +(\w{48})/.exec(second.output)[1]).toBe(/Admin token +(\w{48})/.exec(first.output)[1]);
    const input = '{"portion": "a", "state": "up"}';
    expect(
      (await run([...NINELINE, "import", "-", "--url", second.url, "--data", first.data], { env, input })).code,
    ).toBe(0);
    const statuses = await Promise.all(
      Array.from({ length: 5 }, async () => (await fetch(`${second.url}/health`)).status),
    );
    expect(new Set(statuses)).toEqual(new Set([200, 429]));
  });
});

describe("import", () => {
  const receiptOf = (count, key) =>
    expect.stringMatching(`^Stored: ${count}. Rows left out: 0. New portions: "${key}".\nTo take it back: [^\n]+\n$`);

  it("takes a gzipped file that is larger than a request may be", async () => {
    const start = Date.parse("2021-01-01T00:00:00Z");
    const rows = Array.from(
      { length: 1_100_000 },
      (_, i) => `${new Date(start + i * 60_000).toISOString()},${i % 1000 ? "up" : "down"}`,
    );
    const { code, output } = await importing(fileOf(gzipSync(`time,state\n${rows.join("\n")}`)), [
      "--portion",
      "large",
    ]);
    expect([code, output]).toEqual([0, receiptOf(1_100_000, "large")]);
    expect(await figuresOf("large", "unavailableSeconds outageCount")).toEqual({
      unavailableSeconds: 66_000,
      outageCount: 1100,
    });
  });

  it("gives the line of a bad row and the flag that mends it, and sends nothing", async () => {
    const file = fileOf(
      Buffer.from("Export\n\nhost;from;to\nK\xf6ln \x80;03.04.2025 10:00;03.04.2025 10:05\n", "latin1"),
    );
    const refused = await importing(file, ["--format", "outages", "--time-zone", "Europe/Berlin"]);
    expect([refused.code, refused.output]).toEqual([
      1,
      expect.stringMatching(/data\.csv:4: start: .*--date-order dmy/),
    ]);
    expect(await figuresOf("Köln €", "outageCount")).toBeUndefined();
    await importing(file, ["--format", "outages", "--time-zone", "Europe/Berlin", "--date-order=dmy"]);
    expect((await figuresOf("Köln €", "outages { nodes { start } }")).outages.nodes).toEqual([
      { start: "2025-04-03T08:00:00.000Z" },
    ]);
  });

  it("gives the line, not the place in the list, for indented JSON", async () => {
    const rows = ["up", "sideways"].map((state) => ({ portion: "a", time: 1741957200, state }));
    expect((await importing(fileOf(JSON.stringify(rows, null, 2)))).output).toMatch(/data\.csv:7: state: "sideways"/);
  });

  it("retries a server in trouble, and maps a row that it refuses to the file's line", async () => {
    const answers = [
      [503, {}],
      [200, { accepted: 1, createdPortions: [], notes: [] }],
      [422, { rejected: [{ row: 1, message: "too early" }] }],
    ];
    const mock = createServer((request, response) => {
      const [status, body] = answers.shift();
      request.resume().on("end", () => response.writeHead(status).end(JSON.stringify(body)));
    });
    await once(mock.listen(0, "127.0.0.1"), "listening");
    const command = [
      ...NINELINE,
      "import",
      fileOf("\n\nportion,time,state\na,1741957200,up"),
      "--url",
      `http://127.0.0.1:${mock.address().port}`,
    ];
    expect([(await run(command)).code, answers.length]).toEqual([0, 1]);
    expect((await run(command)).output).toMatch(/data\.csv:4: too early/);
    mock.close();
  });

  const SECRET = `whsec_${Buffer.alloc(32, 7).toString("base64")}`;

  it("signs its requests when it has a secret", async () => {
    const { token } = await server.gql(
      `mutation { apiKeyCreate(input: { name: "signer", role: INGEST, requireSignature: true, signingSecret: "${SECRET}" }) { token } }`,
    );
    const file = fileOf("portion,time,state\nZürich,1741957200,down");
    const outputWith = async (secret) =>
      (await importing(file, [], { env: { NINELINE_KEY: token, NINELINE_SIGNING_SECRET: secret } })).output;
    expect(await outputWith("")).toMatch(/401: This key needs the headers webhook-id/);
    expect(await outputWith(SECRET.replace("B", "C"))).toMatch(/401: No signature/);
    expect(await outputWith("hunter2")).toMatch(/^nineline: NINELINE_SIGNING_SECRET: it must be whsec_ and then/);
    expect(await outputWith(SECRET)).toEqual(receiptOf(1, "Zürich"));
  });

  it("signs a retry afresh, under the same id", async () => {
    const tries = [];
    const mock = createServer(async (request, response) => {
      tries.push({ headers: request.headers, body: Buffer.concat(await request.toArray()) });
      if (tries.length === 1) response.writeHead(503, { "Retry-After": "2" }).end();
      else response.end(JSON.stringify({ accepted: 1, createdPortions: [], notes: [] }));
    });
    await once(mock.listen(0, "127.0.0.1"), "listening");
    const file = fileOf("portion,time,state\na,1741957200,up");
    const url = `http://127.0.0.1:${mock.address().port}`;
    await run([...NINELINE, "import", file, "--url", url], { env: { NINELINE_SIGNING_SECRET: SECRET } });
    mock.close();
    expect(tries.map(({ body, headers }) => new Webhook(SECRET).verify(body, headers).portion)).toEqual(["a", "a"]);
    const [first, second] = tries.map(({ headers }) => headers);
    expect(second["webhook-id"]).toBe(first["webhook-id"]);
    expect(Number(second["webhook-timestamp"])).toBeGreaterThan(Number(first["webhook-timestamp"]));
  });

  it("names its import, warns of a second reading, and says how to take each back", async () => {
    const file = fileOf(
      "portion,time,state\nzoned,2025-03-14 10:00,down\nzoned,2025-03-14 11:00,up\nzoned,2025-03-14 12:00,up",
    );
    const inZone = async (zone, ...flags) =>
      (await importing(file, ["--time-zone", zone, "--hold", "3600", ...flags])).output;
    const follow = async (output) =>
      (await run([...NINELINE, .../: nineline (retract .* --url \S+)\n$/.exec(output)[1].split(" ")])).output;
    const down = async () => (await figuresOf("zoned", "unavailableSeconds")).unavailableSeconds;
    const wrong = await inZone("UTC");
    expect((await inZone("UTC")).split("\n").at(-2)).toBe(wrong.split("\n").at(-2));
    const [name] = /data\.csv@\w+/.exec(wrong);
    expect(await inZone("Europe/Berlin", "--dry-run")).toMatch(
      new RegExp(`contradict stored evidence: 1\\..*--import ${name}`),
    );
    expect(await inZone("Europe/Berlin")).not.toContain(`back: nineline retract --import ${name}`);
    expect(await down()).toBe(7200);
    const retracted = await follow(wrong);
    expect(await down()).toBe(3600);
    expect(await follow(retracted)).toMatch(/^Brought back the import/);
    const lastYear = "--portion zoned --from 2024-03-14T00:00:00Z --to 2024-03-15T00:00:00Z";
    expect(await follow(wrong.replace(`--import ${name}`, lastYear))).toMatch(/^Nothing was taken back/);
    expect(await down()).toBe(7200);
  });

  it("says in one line that a file is missing, or that the key is wrong", async () => {
    expect((await importing("none.csv")).output).toBe(
      "nineline: Cannot read none.csv: there is no such file or folder.\n",
    );
    const { output } = await importing(fileOf("portion,time,state\na,1741957200,up"), [], {
      env: { NINELINE_KEY: "wrong" },
    });
    expect(output).toMatch(/^nineline: .* answered 401: The key is not valid.*\n$/);
  });
});
