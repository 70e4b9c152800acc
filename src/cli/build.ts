import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { renderGraphiQL } from "@graphql-yoga/render-graphiql";
import { type BuildOptions, build } from "esbuild";
import { parse } from "smol-toml";
import { EXAMPLES } from "../graphql/examples.ts";

const root = join(import.meta.dirname, "../..");

/** A server that is starting at the same moment must never read half a file. */
async function emit(name: string, contents: string): Promise<void> {
  const path = join(root, "dist", name);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(`${path}.${process.pid}`, contents);
  await rename(`${path}.${process.pid}`, path);
}

async function bundle(entry: string, name: string, options: BuildOptions): Promise<void> {
  const common = { absWorkingDir: root, bundle: true, format: "esm", target: "es2024" } as const;
  const { outputFiles } = await build({ ...common, ...options, entryPoints: [entry], write: false });
  await emit(name, outputFiles?.[0]?.text ?? "");
}

const { compatibility_date } = parse(await readFile(join(root, "wrangler.toml"), "utf8"));

await Promise.all([
  bundle("src/worker.ts", "worker.js", {
    conditions: ["workerd", "worker", "browser"],
    define: { "process.env.NODE_ENV": '"production"' },
    external: ["node:*"],
  }),
  bundle("src/cli/main.ts", "cli.js", {
    platform: "node",
    packages: "external",
    define: { COMPATIBILITY_DATE: JSON.stringify(compatibility_date) },
  }),
  emit(
    "assets/playground.html",
    renderGraphiQL({
      title: "Nineline playground",
      logo: "Nineline",
      endpoint: "/graphql",
      defaultTabs: EXAMPLES.map((query) => ({ query })),
    }),
  ),
]);
