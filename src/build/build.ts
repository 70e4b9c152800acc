import { mkdir, rename, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { renderGraphiQL } from "@graphql-yoga/render-graphiql";
import { type BuildOptions, build } from "esbuild";
import { EXAMPLES } from "../graphql/examples.ts";
import { ROOT } from "../cli/settings.ts";

/** A server that is starting at the same moment must never read half a file. */
async function emit(name: string, contents: string): Promise<void> {
  const path = join(ROOT, "dist", name);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(`${path}.${process.pid}`, contents, { mode: contents.startsWith("#!") ? 0o755 : 0o644 });
  await rename(`${path}.${process.pid}`, path);
}

async function bundle(entry: string, name: string, options: BuildOptions): Promise<void> {
  const common = { absWorkingDir: ROOT, bundle: true, format: "esm", target: "es2024" } as const;
  const { outputFiles } = await build({ ...common, ...options, entryPoints: [entry], write: false });
  await emit(name, outputFiles?.[0]?.text ?? "");
}

/** GraphiQL leaves its first tabs with a stale transform, so one jumps away when pressed and the click is lost. */
const STILL_TABS = ".graphiql-tab { transform: none !important }";

await Promise.all([
  bundle("src/worker.ts", "worker.js", {
    conditions: ["workerd", "worker", "browser"],
    define: { "process.env.NODE_ENV": '"production"' },
    external: ["node:*"],
  }),
  bundle("src/cli/main.ts", "cli.js", {
    platform: "node",
    packages: "external",
  }),
  bundle("src/cli/launch.ts", "nineline.js", { platform: "node", target: "node18" }),
  emit(
    "assets/playground.html",
    renderGraphiQL({
      title: "Nineline",
      logo: " ",
      favicon: "/icon.svg",
      endpoint: "/graphql",
      defaultTabs: EXAMPLES.map((query) => ({ query })),
    }).replace("</style>", `${STILL_TABS}</style>`),
  ),
]);
