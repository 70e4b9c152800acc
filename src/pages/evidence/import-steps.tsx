import { createHash } from "node:crypto";
import type { Context } from "hono";
import type { Access } from "../../core/access/access.ts";
import { LIMITS } from "../../core/limits.ts";
import { Refusal } from "../../core/refusal.ts";
import type { AppEnv } from "../../http/env.ts";
import type { Delivery, Receipt } from "../../http/evidence/receive.ts";
import { receive } from "../../http/evidence/receive.ts";
import type { Query } from "../../http/query.ts";
import { gunzipIfNeeded } from "../../http/read-body.ts";
import { FORMATS, optionsFor } from "../../ingest/formats.ts";
import type { Import } from "../../store/evidence/imports.ts";
import { listImports } from "../../store/evidence/imports.ts";
import type { Store } from "../../store/store.ts";
import { clock, link } from "../format.ts";
import { requireAdmin } from "../forms/form-page.ts";
import { page } from "../layout.tsx";
import { Heading } from "../parts.tsx";
import { importEffect } from "./import-effect.tsx";
import { OPTION_LABELS, optionField, readOptionFields, zoneOf } from "./import-options.tsx";
import { applyAnswers } from "./import-questions.tsx";
import { describeCounts, ImportReview } from "./import-review.tsx";
import { readUpload } from "./import-upload.ts";
import { importsPage } from "./imports-page.tsx";

const NAME = optionField("import");

/** Each post reads the whole file again with the answers so far. It is stored only as it was last shown. */
export async function importStep(c: Context<AppEnv>) {
  const access = requireAdmin(c);
  const { store } = c.var;
  const { form, file, isNew } = await readUpload(c);
  const format = FORMATS.get(form.typed("format")) ?? form.fail("format", "Choose what the file holds.");
  if (!file || !format) return importsPage(c, form);
  if (isNew) form.set(NAME, await freeName(store, access, file.name));
  applyAnswers(form);
  if (format.form !== "inventory") form.needed(NAME, form.text(NAME));
  const given = readOptionFields(form, format);
  const reading = createHash("sha256")
    .update(JSON.stringify([form.typed("format"), { ...given, import: null }]))
    .update(file.gzipped)
    .digest("base64url");
  const isStoring = form.has("store") && form.typed("reading") === reading && form.errors.length === 0;

  const deliver = async (dryRun: boolean): Promise<Delivery> => ({
    format,
    options: { ...optionsFor(format, given), dryRun },
    body: await gunzipIfNeeded([file.gzipped], LIMITS.bodyBytes),
    now: store.now,
  });
  const attempt = (dryRun: boolean) =>
    deliver(dryRun)
      .then((delivery) => receive(store, access, delivery))
      .catch((error) => form.refuse(atOption(error)));
  const stored = isStoring ? await attempt(false) : null;
  if (stored && !stored.stopped) return showStored(c, access, stored.receipt, given);

  const outcome = await attempt(true);
  const isReady = !!outcome && !outcome.stopped && outcome.receipt.accepted > 0;
  const skip = Math.max(0, Number.parseInt(form.typed("skip"), 10) || 0);
  const effect = isReady && format.form !== "inventory" && (await importEffect(store, await deliver(true), skip));
  const body = <ImportReview of={{ form, file, format, given, reading, outcome, isReady, effect }} />;
  return page(c, `Import ${file.name}`, body, form.status);
}

/** A refusal of an option, at that option's field. */
function atOption(error: unknown): unknown {
  const isOfOption = error instanceof Refusal && String(error.field[0]) in OPTION_LABELS;
  return isOfOption ? new Refusal(error.code, error.reason, ["option", ...error.field]) : error;
}

/** Files that share a name are one import, and could only be undone together. */
async function freeName(store: Store, access: Access, name: string): Promise<string> {
  return (await findNamed(store, access, name)) ? `${name}, ${clock(store.now, "UTC")}` : name;
}

async function findNamed(store: Store, { prefix }: Access, name: string): Promise<Import | undefined> {
  const found = await listImports(
    store,
    { prefix, name: name.trim().normalize("NFC"), newestFirst: true },
    { after: "", limit: 20 },
  );
  return found.find((each) => each.prefix === prefix && each.retraction === null);
}

async function showStored(c: Context<AppEnv>, access: Access, receipt: Receipt, given: Query) {
  const stored = receipt.import && (await findNamed(c.var.store, access, receipt.import));
  if (stored) return c.redirect(link(`/import/${stored.id}`, { timeZone: zoneOf(given) }), 303);
  const body = (
    <>
      <Heading title="The file is stored" above={<a href="/import">Import</a>} />
      <p class="stamp" role="status">
        {describeCounts(receipt)}
      </p>
      <p class="actions">
        <a class="button" href="/fleet">
          See the reports
        </a>
        <a href="/setup">See the terms</a>
      </p>
    </>
  );
  return page(c, "The file is stored", body);
}
