import { execFileSync } from "node:child_process";
import { cpSync, existsSync, lstatSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, it } from "vitest";
import { newFolder, ROOT, run, serve, USERS_PATH } from "./processes.ts";

const env = {
  PATH: USERS_PATH,
  npm_config_local_prefix: undefined,
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
};

async function succeed(command, cwd) {
  const { code, output } = await run(command, { cwd, env });
  expect(code, output).toBe(0);
  return output;
}

/** A repository whose one commit is this checkout as it stands. */
const repository = newFolder();
const gitUrl = `git+${pathToFileURL(repository)}`;
beforeAll(async () => {
  const listed = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: ROOT });
  for (const name of listed.toString().split("\0")) {
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(repository, name));
  }
  const git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgSign=false"];
  for (const step of [["init"], ["add", "."], ["commit", "-m", "Test"]]) await succeed([...git, ...step], repository);
});

async function expectToServe(command) {
  const server = await serve({ command: [command, "serve"], cwd: newFolder(), env });
  expect(await server.gql("{ portions { nodes { key } } }")).toEqual({ nodes: [] });
  expect(await (await fetch(`${server.url}/playground`)).text()).toContain("YogaGraphiQL");
  expect(await (await fetch(server.url)).text()).toMatch(/<h1.*Nineline/);
  await server.stop();
}

async function installInProject(source) {
  const project = newFolder();
  writeFileSync(join(project, "package.json"), "{}");
  await succeed(["npm", "install", source], project);
  return join(project, "node_modules/.bin/nineline");
}

it("serves when installed globally from a git URL, and writes nothing there, as root may own it", async () => {
  const prefix = newFolder();
  await succeed(["npm", "install", "--global", "--prefix", prefix, gitUrl], newFolder());
  const changeTimes = () =>
    readdirSync(prefix, { recursive: true }).map((name) => `${name} ${lstatSync(join(prefix, name)).mtimeMs}`);
  const installed = changeTimes();
  await expectToServe(join(prefix, "bin/nineline"));
  expect(changeTimes()).toEqual(installed);
});

it("serves when installed in a project from a git URL", async () => {
  await expectToServe(await installInProject(gitUrl));
});

it("serves when installed from its tarball", async () => {
  const folder = newFolder();
  await succeed(["npm", "pack", "--pack-destination", folder], repository);
  await expectToServe(await installInProject(join(folder, readdirSync(folder)[0])));
});

it("runs in a fresh clone after npm ci, by npm start and as dist/nineline.js", async () => {
  const clone = newFolder();
  await succeed(["git", "clone", repository, "."], clone);
  await succeed(["npm", "ci"], clone);
  expect(await succeed(["node", "dist/nineline.js", "serve", "--help"], clone)).toMatch(/^Usage: nineline serve/);
  const server = await serve({ command: ["npm", "start", "--"], cwd: clone, env });
  expect(await server.gql("{ portions { nodes { key } } }")).toEqual({ nodes: [] });
});
