import { gzipSync } from "node:zlib";
import type { Context } from "hono";
import { LIMITS } from "../../core/limits.ts";
import { badInput, ignoreRefusal } from "../../core/refusal.ts";
import { readBody } from "../../http/read-body.ts";
import { isGzip } from "../../ingest/containers/text.ts";
import { Form } from "../forms/form.ts";

/** A file on its way through the steps. Nothing of it is stored before the last, so each page carries it. */
export interface CarriedFile {
  name: string;
  gzipped: Uint8Array;
}

const TOO_LARGE = `The file is over ${LIMITS.pageFileBytes / 1e6} MB. Zip it, or use the command nineline import, which takes any size.`;

/** The posted fields, and the file that was chosen or else carried. A fault of the file is an error of the form. */
export async function readUpload(c: Context): Promise<{ form: Form; file: CarriedFile | null; isNew: boolean }> {
  const posted = await readPosted(c);
  const texts = [...(posted ?? [])].filter(
    (entry): entry is [string, string] => typeof entry[1] === "string" && entry[0] !== "carried",
  );
  const form = new Form(new URLSearchParams(texts));
  const [chosen, carried] = [posted?.get("file"), posted?.get("carried")];
  const isChosen = chosen instanceof File && chosen.name !== "";
  const isNew = isChosen && chosen.size <= LIMITS.pageFileBytes;
  if (!posted || isChosen !== isNew) form.fail("file", TOO_LARGE);
  if (isNew) {
    const bytes = new Uint8Array(await chosen.arrayBuffer());
    return {
      form,
      file: { name: chosen.name, gzipped: isGzip([bytes]) ? bytes : gzipSync(bytes, { level: 1 }) },
      isNew,
    };
  }
  if (typeof carried !== "string") return { form, file: form.fail("file", "Choose a file."), isNew };
  return { form, file: { name: form.typed("fileName"), gzipped: Buffer.from(carried, "base64") }, isNew };
}

/** Null if it is too large. Base64 makes a carried file a third longer. */
async function readPosted(c: Context): Promise<FormData | null> {
  const body = await readBody(c.req.raw, 1.4 * LIMITS.pageFileBytes).catch(ignoreRefusal);
  if (!body) return null;
  const headers = { "Content-Type": c.req.header("Content-Type") ?? "" };
  return new Response(Buffer.concat(body), { headers }).formData().catch(() => {
    throw badInput([], "This is not what the form for an import sends.");
  });
}
