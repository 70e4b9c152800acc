import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { playgroundPage } from "./playground-page.ts";

const dist = join(import.meta.dirname, "../../dist");

await mkdir(join(dist, "assets"), { recursive: true });
await writeFile(join(dist, "assets/playground.html"), await playgroundPage());

// Programs written against 1.0.0 run the command of a checkout by this path.
await writeFile(join(dist, "nineline.js"), '#!/usr/bin/env node\nimport "../src/cli/launch.js";\n', { mode: 0o755 });
