import { fileURLToPath } from "node:url";
import { build, stop } from "esbuild";

/**
 * The text of one ES module that holds `entry` and what it imports. Nothing is written, so whoever can read the
 * package can run it.
 *
 * @param {URL} entry
 * @param {import("esbuild").BuildOptions} options
 * @returns {Promise<string>}
 */
export async function bundle(entry, options) {
  const { outputFiles } = await build({
    ...options,
    entryPoints: [fileURLToPath(entry)],
    absWorkingDir: fileURLToPath(new URL("../..", import.meta.url)),
    bundle: true,
    format: "esm",
    target: "es2024",
    // esbuild ignores a tsconfig.json under node_modules, so a checkout does without one too.
    tsconfigRaw: {},
    jsx: "automatic",
    jsxImportSource: "hono/jsx",
    write: false,
  });
  await stop();
  return outputFiles.map((file) => file.text).join("");
}
