import { checkText } from "./checks.ts";
import { LIMITS } from "./limits.ts";
import { badInput, type FieldPath, quote } from "./refusal.ts";

/** The one spelling of a portion's or service's key: trimmed, in Unicode NFC, with plain spaces. */
export function normaliseKey(field: string | FieldPath, text: string): string {
  const key = checkText(field, normalise(text.trim()), LIMITS.keyCharacters);
  if (key === "") throw badInput(field, "the key is empty.");
  if (/\p{Cc}/u.test(key)) throw badInput(field, `${quote(key)} holds a control character, such as a tab or line end.`);
  return key;
}

/** A prefix keeps a trailing space, which narrows it: "acme " does not match "acme2". */
export function normalisePrefix(field: string, text: string): string {
  return checkText(field, normalise(text.trimStart()), LIMITS.keyCharacters);
}

/** The longest prefix that reaches all of the keys. */
export function commonPrefix(keys: readonly string[]): string {
  const characters = [...(keys[0] ?? "")];
  for (const key of keys) {
    while (!key.startsWith(characters.join(""))) characters.pop();
  }
  return characters.join("");
}

/** Spreadsheets and web pages slip in no-break spaces, which look the same. */
function normalise(text: string): string {
  return text.normalize("NFC").replace(/[\u00a0\u2007\u202f]/g, " ");
}
