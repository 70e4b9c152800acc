import { createHash } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { contradictionNotes } from "../../core/evidence/contradictions.ts";
import { DEFAULT_HOLD_MS } from "../../core/evidence/sample.ts";
import { normaliseKey } from "../../core/key.ts";
import type { Note } from "../../core/note.ts";
import { forShell, listSome, Refusal } from "../../core/refusal.ts";
import { sum } from "../../core/units.ts";
import { UNMETERED } from "../../core/work-meter.ts";
import type { Receipt } from "../../http/evidence/receive.ts";
import type { Body } from "../../ingest/containers/text.ts";
import { type Format, findFormat, optionsFor, readInto } from "../../ingest/formats.ts";
import type { OptionName, Options } from "../../ingest/options.ts";
import { Upload } from "../../ingest/upload.ts";
import { type Client, Refused } from "../client.ts";
import type { ServerFlags } from "../connect.ts";
import { connect, serverFlagsOf } from "../connect.ts";
import { Failure } from "../failure.ts";
import { withProgress } from "../progress.ts";
import type { PlaceOf } from "./messages.ts";
import { flagOf, OPTION_NAMES, placeNamer, showNotes, showRejections } from "./messages.ts";
import { openFile } from "./open-file.ts";
import { Spool } from "./spool.ts";

type Flags = ServerFlags & { format: string } & Partial<Record<OptionName, string | boolean>>;

/** A sheet has to fit in memory. */
const FILE_LIMITS = { rows: Infinity, unzippedBytes: 500_000_000 };
const LONGEST_STEM = 80;

/** The whole file is read here first, by the webhooks' own readers, so that a bad row stops it before any is sent. */
export async function importFile(file: string, flags: Flags): Promise<void> {
  const format = findFormat(flags.format);
  const given = OPTION_NAMES.filter((name) => flags[name] !== undefined).map((name) => [name, String(flags[name])]);
  const options = readFlags(format, Object.fromEntries(given));
  // A dry run needs no server, but compares with the stored evidence if there is one.
  const client = await connect(flags).catch((error) => (options.dryRun ? null : Promise.reject(error)));
  const scratch = mkdtempSync(join(tmpdir(), "nineline-"));
  process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130));

  const spool = new Spool(scratch);
  const upload = new Upload(spool, options, { now: Date.now(), meter: UNMETERED }, FILE_LIMITS);
  spool.lineOf = () => upload.currentRow;
  const body = await openFile(file, scratch);
  const fatal = await readInto(upload, format, body);
  const placeOf = placeNamer(file, body, upload, format);
  if (client && !options.dryRun && format.form === "inventory" && fatal.length === 0) {
    return sendInventory(client, `${flags.format}?${new URLSearchParams(given)}`, body, placeOf);
  }
  showRejections(placeOf, fatal.length > 0 ? fatal : upload.rejected);
  if (fatal.length > 0) throw new Failure(`Nothing was sent. The file was read with --format ${flags.format}.`);

  const name = options.import ?? nameOfImport(file, body, flags.format, given);
  const send = (to: Client) =>
    sendParts(
      to,
      spool,
      new URLSearchParams({ import: name, dryRun: String(options.dryRun) }),
      placeOf,
      upload.accepted,
    );
  const receipts = options.dryRun ? await tryComparing(client, send) : await send(client as Client);
  showNotes([...upload.notes, ...(receipts ? servedNotes(receipts) : upload.spacing.notes(() => DEFAULT_HOLD_MS))]);
  if (options.dryRun) console.log(JSON.stringify({ readAs: upload.readAs, preview: upload.preview }, null, 2));
  const created = [...new Set(receipts?.flatMap((receipt) => receipt.createdPortions))];
  console.log(
    `${options.dryRun ? "Would store" : "Stored"}: ${upload.accepted}. Rows left out: ${upload.rejected.length}.` +
      (options.where.length > 0 ? ` Rows that --where left out: ${upload.filtered}.` : "") +
      (created.length > 0 ? ` New portions: ${listSome(created)}.` : ""),
  );
  if (!options.dryRun && upload.accepted > 0)
    console.log(`To take it back: nineline retract --import ${forShell(name)}${serverFlagsOf(flags)}`);
}

/** The same file, read in the same way, has the same name. So running it again adds nothing. */
function nameOfImport(file: string, body: Body, format: string, given: string[][]): string {
  const hash = createHash("sha256").update(JSON.stringify([format, given.filter(([name]) => name !== "dryRun")]));
  for (const chunk of body) hash.update(chunk);
  const stem = file === "-" ? "input" : [...basename(file).replace(/\p{Cc}/gu, "")].slice(-LONGEST_STEM).join("");
  return normaliseKey("import", `${stem}@${hash.digest("hex").slice(0, 10)}`);
}

async function tryComparing(
  client: Client | null,
  send: (to: Client) => Promise<Receipt[]>,
): Promise<Receipt[] | null> {
  let why = "there is no key";
  try {
    if (client) return await send(client.withoutRetries());
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    why = error.message.replace(/\.$/, "");
  }
  console.error(`Note: The file was not compared with stored evidence: ${why}${why.endsWith("?") ? "" : "."}`);
  return null;
}

/** The server sees clean rows, so only what it knows of the portions and their evidence is news. */
function servedNotes(receipts: readonly Receipt[]): Note[] {
  const notes = receipts.flatMap((receipt) => receipt.notes);
  const imports = [...new Set(receipts.flatMap((receipt) => receipt.overlappingImports ?? []))];
  return [
    ...["SAMPLES_SPARSE", "ID_REUSED", "NOT_COMPARED"].flatMap(
      (code) => notes.find((note) => note.code === code) ?? [],
    ),
    ...contradictionNotes(sum(receipts.map((receipt) => receipt.contradicting ?? 0)), imports),
  ];
}

function readFlags(format: Format, given: Record<string, string>): Options {
  try {
    return optionsFor(format, given);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Failure(error.field.length > 0 ? `${flagOf(String(error.field[0]))}: ${error.reason}` : error.message);
  }
}

/** A list is one transaction, so it goes as it is, with its options. */
async function sendInventory(client: Client, route: string, body: Body, placeOf: PlaceOf): Promise<void> {
  const receipt = await client.send(route, Buffer.concat([...body])).catch((error: Failure) => {
    if (!(error instanceof Refused) || error.rejected.length === 0) throw error;
    showRejections(placeOf, error.rejected);
    throw new Failure("Nothing was stored.");
  });
  showRejections(placeOf, receipt.rejected);
  showNotes(receipt.notes);
  const { created, changed, unchanged, rejected } = receipt;
  console.log(`New: ${created}. Changed: ${changed}. As before: ${unchanged}. Rows left out: ${rejected.length}.`);
}

function sendParts(
  client: Client,
  spool: Spool,
  query: URLSearchParams,
  placeOf: PlaceOf,
  total: number,
): Promise<Receipt[]> {
  let stored = 0;
  const explain = (lines: number[]) => (error: Failure) => {
    const rejected = error instanceof Refused ? error.rejected : [];
    showRejections(
      placeOf,
      rejected.map(({ row, message }) => ({ row: lines[row - 1] ?? 0, message })),
    );
    const why = rejected.length > 0 ? "The server refused those rows." : error.message;
    if (stored === 0 || query.get("dryRun") === "true") throw new Failure(why);
    throw new Failure(
      `${why} ${stored} of ${total} are stored, up to ${placeOf({ row: lines[0] ?? 0 })}. It is safe to run this again.`,
    );
  };
  return withProgress(total, async (show) => {
    const receipts: Receipt[] = [];
    for (const { webhook, body, lines } of spool.parts()) {
      const receipt = await client.send(`${webhook}?${query}`, body).catch(explain(lines));
      receipts.push(receipt);
      stored += receipt.accepted;
      show(stored);
    }
    return receipts;
  });
}
