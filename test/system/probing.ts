import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { website } from "./monitoring.ts";
import { eventually, freePort, NINELINE, newFolder, start } from "./processes.ts";

export const [UP, DOWN, UNKNOWN] = ["AVAILABLE", "UNAVAILABLE", "UNKNOWN"];

/** A running probe. Its attempts get time enough for a busy machine. */
export function probe(url, args, { spool = newFolder(), ...options } = {}) {
  const pace = ["--every", "2", "--timeout", "0.3"];
  return start([...NINELINE, "probe", "--url", url, "--spool", spool, ...pace, ...args], options);
}

/** A site on a free port, with its `address`. */
export async function newSite(answer) {
  const address = `127.0.0.1:${await freePort()}`;
  return { address, ...(await website(address, answer)) };
}

export function newFile(name, text) {
  const path = join(newFolder(), name);
  writeFileSync(path, text);
  return path;
}

export async function samplesOf(server, key) {
  const fields = "time state holdSeconds test { profile setups sprt { z error } }";
  return (
    (await server.gql(`{ portion(key: "${key}") { samples(first: 1000) { nodes { ${fields} } } } }`))?.samples.nodes ??
    []
  );
}

/** The portion's first stored sample that matches, once there is one. */
export function sampleLike(server, key, wanted) {
  return eventually(async () => {
    const found = (await samplesOf(server, key)).find((each) => expect.objectContaining(wanted).asymmetricMatch(each));
    expect(found, `${key} ${JSON.stringify(wanted)}`).toBeDefined();
    return found;
  });
}

export const says = (running, text) => eventually(() => expect(running.output).toMatch(text));
