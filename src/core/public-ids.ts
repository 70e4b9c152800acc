import { badInput, quote } from "./refusal.ts";

/** Ids and cursors are base64url of "kind:value". Clients must treat them as opaque. */
export function encodeId(kind: string, value: string): string {
  return new TextEncoder().encode(`${kind}:${value}`).toBase64({ alphabet: "base64url", omitPadding: true });
}

export function decodeId(text: string, field = "id"): { typename: string; id: string } {
  const [, typename, id] = /^(\w+):(.+)$/s.exec(decodeOrEmpty(text)) ?? [];
  if (typename && id) return { typename, id };
  throw badInput(field, `${quote(text)} did not come from this API.`);
}

export function decodeIdOf(kind: string, text: string, field = "id"): string {
  const { typename, id } = decodeId(text, field);
  if (typename === kind) return id;
  throw badInput(field, `${quote(text)} is for ${typename}, not for ${kind}.`);
}

function decodeOrEmpty(text: string): string {
  try {
    return new TextDecoder().decode(Uint8Array.fromBase64(text, { alphabet: "base64url" }));
  } catch {
    return "";
  }
}
