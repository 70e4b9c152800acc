import { registerHooks } from "node:module";
import { bundle } from "./bundle.js";

/**
 * The module `entry`, bundled in memory and run as if it lay beside its source. Node itself refuses TypeScript under
 * node_modules.
 *
 * @param {URL} entry
 * @returns {Promise<unknown>}
 */
export async function importTypeScript(entry) {
  const source = await bundle(entry, { platform: "node", packages: "external" });
  const url = `${entry.href}.bundle.js`;
  const hooks = registerHooks({
    resolve: (specifier, context, next) => (specifier === url ? { url, shortCircuit: true } : next(specifier, context)),
    load(loading, context, next) {
      if (loading !== url) return next(loading, context);
      hooks.deregister();
      return { format: "module", source, shortCircuit: true };
    },
  });
  return import(url);
}
