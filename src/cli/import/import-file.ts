import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Presets, SingleBar } from "cli-progress";
import { DEFAULT_HOLD_MS } from "../../core/evidence/sample.ts";
import { listSome, Refusal } from "../../core/refusal.ts";
import { UNMETERED } from "../../core/work-meter.ts";
import type { Receipt } from "../../http/evidence/receive.ts";
import type { Body } from "../../ingest/containers/text.ts";
import { type Format, findFormat, optionsFor, readInto } from "../../ingest/formats.ts";
import type { OptionName, Options } from "../../ingest/options.ts";
import { Upload } from "../../ingest/upload.ts";
import { type Client, Refused } from "../client.ts";
import type { ServerFlags } from "../connect.ts";
import { connect } from "../connect.ts";
import { Failure } from "../failure.ts";
import type { PlaceOf } from "./messages.ts";
import { flagOf, OPTION_NAMES, placeNamer, showNotes, showRejections } from "./messages.ts";
import { openFile } from "./open-file.ts";
import { Spool } from "./spool.ts";

type Flags = ServerFlags & { format: string } & Partial<Record<OptionName, string | boolean>>;

/** A sheet has to fit in memory. */
const FILE_LIMITS = { rows: Infinity, unzippedBytes: 500_000_000 };

/** The whole file is read here first, by the webhooks' own readers, so that a bad row stops it before any is sent. */
export async function importFile(file: string, flags: Flags): Promise<void> {
  const format = findFormat(flags.format);
  const given = OPTION_NAMES.filter((name) => flags[name] !== undefined).map((name) => [name, String(flags[name])]);
  const options = readFlags(format, Object.fromEntries(given));
  const client = options.dryRun ? null : await connect(flags);
  const scratch = mkdtempSync(join(tmpdir(), "nineline-"));
  process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130));

  const spool = new Spool(scratch);
  const upload = new Upload(spool, options, { now: Date.now(), meter: UNMETERED }, FILE_LIMITS);
  spool.lineOf = () => upload.currentRow;
  const body = await openFile(file, scratch);
  const fatal = await readInto(upload, format, body);
  const placeOf = placeNamer(file, body, upload, format);
  if (client && format.form === "inventory" && fatal.length === 0) {
    return sendInventory(client, `${flags.format}?${new URLSearchParams(given)}`, body, placeOf);
  }
  showRejections(placeOf, fatal.length > 0 ? fatal : upload.rejected);
  if (fatal.length > 0) throw new Failure(`Nothing was sent. The file was read with --format ${flags.format}.`);

  const receipts = client ? await sendParts(client, spool, placeOf, upload.accepted) : [];
  // The server sees clean rows, so only what it knows of the portions is news.
  const served = receipts.flatMap((receipt) => receipt.notes);
  const news = client
    ? ["SAMPLES_SPARSE", "ID_REUSED"].flatMap((code) => served.find((note) => note.code === code) ?? [])
    : upload.spacing.notes(() => DEFAULT_HOLD_MS);
  showNotes([...upload.notes, ...news]);
  if (!client) console.log(JSON.stringify({ readAs: upload.readAs, preview: upload.preview }, null, 2));
  const created = receipts.flatMap((receipt) => receipt.createdPortions);
  console.log(
    `${client ? "Stored" : "Would store"}: ${upload.accepted}. Rows left out: ${upload.rejected.length}.` +
      (options.where.length > 0 ? ` Rows that --where left out: ${upload.filtered}.` : "") +
      (created.length > 0 ? ` New portions: ${listSome(created)}.` : ""),
  );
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

async function sendParts(client: Client, spool: Spool, placeOf: PlaceOf, total: number): Promise<Receipt[]> {
  const bar = new SingleBar(
    { format: "{bar} {percentage}% | {value} of {total} | {eta_formatted} left" },
    Presets.shades_classic,
  );
  const receipts: Receipt[] = [];
  let stored = 0;
  bar.start(total, 0);
  for (const { webhook, body, lines } of spool.parts()) {
    const receipt = await client.send(webhook, body).catch((error: Failure) => {
      bar.stop();
      const rejected = error instanceof Refused ? error.rejected : [];
      showRejections(
        placeOf,
        rejected.map(({ row, message }) => ({ row: lines[row - 1] ?? 0, message })),
      );
      const why = rejected.length > 0 ? "The server refused those rows." : error.message;
      const progress =
        stored === 0
          ? ""
          : ` ${stored} of ${total} are stored, up to ${placeOf({ row: lines[0] ?? 0 })}. It is safe to run this again.`;
      throw new Failure(why + progress);
    });
    receipts.push(receipt);
    stored += receipt.accepted;
    bar.update(stored);
  }
  bar.stop();
  return receipts;
}
