import { expect } from "vitest";
import { request } from "./client.ts";

export const dryRun = (webhook, body, options = "") => request(`/webhooks/${webhook}?dryRun=true&${options}`, { body });
export const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
export const utf16 = (text) => Uint8Array.from(Buffer.from(text, "utf16le"));

export async function preview(webhook, body, options) {
  const { status, json } = await dryRun(webhook, body, options);
  expect(status, json.detail).toBe(200);
  return json.preview;
}

export async function whyRefused(webhook, body, options) {
  const { status, json } = await dryRun(webhook, body, options);
  expect(status, JSON.stringify(json)).toBeOneOf([400, 422]);
  return json.detail;
}

/** What a body's refusal or notes suggest, as "option=value". */
export async function advice(webhook, body, options) {
  const { json } = await dryRun(webhook, body, options);
  const suggestions = json.suggestions ?? json.notes.flatMap((note) => note.suggestions ?? []);
  const said = [json.detail, ...(json.notes ?? []).map((note) => note.message)].join();
  const texts = suggestions.map(({ option, value }) => `${option}=${value}`);
  for (const text of texts) expect(said).toContain(text);
  return texts;
}
