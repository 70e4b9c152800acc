import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Presets, SingleBar } from "cli-progress";
import { DEFAULT_HOLD_MS } from "../../core/evidence/sample.ts";
import { listSome, Refusal } from "../../core/refusal.ts";
import { UNMETERED } from "../../core/work-meter.ts";
import { openText } from "../../ingest/containers/encoding.ts";
import { jsonRecords } from "../../ingest/containers/json-records.ts";
import type { Body } from "../../ingest/containers/text.ts";
import { type Format, findFormat, optionsFor, readInto } from "../../ingest/formats.ts";
import { OPTIONS_SCHEMA, type OptionName, type Options } from "../../ingest/options.ts";
import { type Rejection, Upload } from "../../ingest/upload.ts";
import { checkSigningSecret } from "../../store/access/secrets.ts";
import { Client, type Receipt, Refused } from "../client.ts";
import { readKeptToken } from "../data-folder.ts";
import { Failure } from "../failure.ts";
import { openFile } from "./open-file.ts";
import { Spool } from "./spool.ts";

type Flags = { format: string; url: string; data: string } & Partial<Record<OptionName, string | boolean>>;

type PlaceOf = (row: number) => string;

const OPTION_NAMES = Object.keys(OPTIONS_SCHEMA.shape) as OptionName[];
/** A sheet has to fit in one string. */
const FILE_LIMITS = { rows: Infinity, unzippedBytes: 500_000_000 };
const SHOWN_REJECTIONS = 10;

export const flagOf = (option: string) => `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** The readers' messages name a webhook's options, which are flags here. */
function withFlags(message: string): string {
  const names = OPTION_NAMES.join("|");
  return message.replace(new RegExp(`(?<=option )(${names})\\b|\\b(${names})(?==)`, "g"), flagOf);
}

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
  showRejections(placeOf, fatal.length > 0 ? fatal : upload.rejected);
  if (fatal.length > 0) throw new Failure(`Nothing was sent. The file was read with --format ${flags.format}.`);

  const receipts = client ? await sendParts(client, spool, placeOf, upload.accepted) : [];
  // The server sees clean rows, so only what it knows of the portions is news.
  const served = receipts.flatMap((receipt) => receipt.notes);
  const news = client
    ? ["SAMPLES_SPARSE", "ID_REUSED"].flatMap((code) => served.find((note) => note.code === code) ?? [])
    : upload.spacing.notes(() => DEFAULT_HOLD_MS);
  for (const note of [...upload.notes, ...news]) console.error(`Note: ${withFlags(note.message)}`);
  if (!client) console.log(JSON.stringify({ readAs: upload.readAs, preview: upload.preview }, null, 2));
  const created = receipts.flatMap((receipt) => receipt.createdPortions);
  console.log(
    `${client ? "Stored" : "Would store"}: ${upload.accepted}. Rows left out: ${upload.rejected.length}.` +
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

/** A reader's row is a line, but in JSON that is not NDJSON it is a place in a list. */
function placeNamer(file: string, body: Body, upload: Upload, format: Format): PlaceOf {
  if (format.form === "message") return (row) => `${file}, item ${row}`;
  if (upload.readAs.form !== "JSON array") return (row) => `${file}:${row}`;
  return (row) => {
    try {
      for (const record of jsonRecords(openText(body, upload)).records())
        if (record.row === row) return `${file}:${record.line}`;
    } catch {}
    return `${file}, item ${row}`;
  };
}

async function connect({ url, data }: Flags): Promise<Client> {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new Failure(`--url ${url} is not an http or https address.`);
  // A local server's token is never sent to another machine.
  const isLocal = ["127.0.0.1", "localhost", "[::1]"].includes(new URL(url).hostname);
  const token = process.env.NINELINE_KEY || (isLocal && (process.env.ADMIN_TOKEN || (await readKeptToken(data))));
  const secret = process.env.NINELINE_SIGNING_SECRET?.trim();
  if (token) return new Client(url, token.trim(), secret && checkSigningSecret(secret, "NINELINE_SIGNING_SECRET"));
  throw new Failure(
    `There is no key. Put one in NINELINE_KEY${isLocal ? ", or give the server's folder with --data" : ""}.`,
  );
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
          : ` ${stored} of ${total} are stored, up to ${placeOf(lines[0] ?? 0)}. It is safe to run this again.`;
      throw new Failure(why + progress);
    });
    receipts.push(receipt);
    stored += receipt.accepted;
    bar.update(stored);
  }
  bar.stop();
  return receipts;
}

function showRejections(placeOf: PlaceOf, rejected: readonly Rejection[]): void {
  for (const { row, message } of rejected.slice(0, SHOWN_REJECTIONS))
    console.error(`${placeOf(row)}: ${withFlags(message)}`);
  if (rejected.length > SHOWN_REJECTIONS) console.error(`… and ${rejected.length - SHOWN_REJECTIONS} more.`);
}
