import { expect } from "vitest";
import { request } from "./client.ts";

export async function post(path, body, options) {
  const { status, json } = await request(path, { body, ...options });
  expect(status, json.detail).toBe(200);
  return json;
}

/** The pages of a backup; null if it must start again. `meanwhile` runs before each step, with its number. */
export async function backUp(options, meanwhile = () => {}) {
  const pages = [];
  for (let [cursor, step] = [null, 0]; cursor || step === 0; step++) {
    await meanwhile(step);
    const answer = await post("/backup", { cursor }, options);
    if (answer.mustRestart) return null;
    pages.push(...answer.pages);
    cursor = answer.next;
  }
  return pages;
}

export async function restore(pages, options, { finish = true } = {}) {
  await post("/restore/begin", { id: "a" }, options);
  for (const page of pages) await post("/restore/page", { id: "a", page }, options);
  if (finish) await post("/restore/finish", { id: "a" }, options);
}
