import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Presets, SingleBar } from "cli-progress";
import { listSome } from "../../core/refusal.ts";
import { UNMETERED } from "../../core/work-meter.ts";
import { findFormat, optionsFor, readInto } from "../../ingest/formats.ts";
import { OPTIONS_SCHEMA, type OptionName } from "../../ingest/options.ts";
import { Reading, type Rejection } from "../../ingest/reading.ts";
import { Client, type Receipt, Refused } from "../client.ts";
import { readKeptToken } from "../data-folder.ts";
import { Failure } from "../failure.ts";
import { openFile } from "./open-file.ts";
import { Spool } from "./spool.ts";

type Flags = { format: string; url: string; data: string } & Partial<Record<OptionName, string | boolean>>;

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
  const options = optionsFor(format, Object.fromEntries(given));
  const client = options.dryRun ? null : await connect(flags);
  const scratch = mkdtempSync(join(tmpdir(), "nineline-"));
  process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130));

  const spool = new Spool(scratch);
  const reading = new Reading(spool, options, { now: Date.now(), meter: UNMETERED }, FILE_LIMITS);
  spool.lineOf = () => reading.currentRow;
  const fatal = readInto(reading, format, await openFile(file, scratch));
  showRejections(file, fatal.length > 0 ? fatal : reading.rejected);
  if (fatal.length > 0) throw new Failure(`Nothing was sent. The file was read with --format ${flags.format}.`);

  const receipts = client ? await sendParts(client, spool, file, reading.accepted) : [];
  // The server sees clean rows, so only what it knows of the portions is news.
  const fromServer = receipts.flatMap((receipt) => receipt.notes).find((note) => note.code === "SAMPLES_SPARSE");
  for (const note of [...reading.notes, ...(fromServer ? [fromServer] : [])])
    console.error(`Note: ${withFlags(note.message)}`);
  if (!client) console.log(JSON.stringify({ readAs: reading.readAs, preview: reading.preview }, null, 2));
  const created = receipts.flatMap((receipt) => receipt.createdPortions);
  console.log(
    `${client ? "Stored" : "Would store"}: ${reading.accepted}. Rows left out: ${reading.rejected.length}.` +
      (created.length > 0 ? ` New portions: ${listSome(created)}.` : ""),
  );
}

async function connect({ url, data }: Flags): Promise<Client> {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new Failure(`--url ${url} is not an http or https address.`);
  // A local server's token is never sent to another machine.
  const isLocal = ["127.0.0.1", "localhost", "[::1]"].includes(new URL(url).hostname);
  const token = process.env.NINELINE_KEY || (isLocal && (process.env.ADMIN_TOKEN || (await readKeptToken(data))));
  if (token) return new Client(url, token.trim());
  throw new Failure(
    `There is no key. Put one in NINELINE_KEY${isLocal ? ", or give the server's folder with --data" : ""}.`,
  );
}

async function sendParts(client: Client, spool: Spool, file: string, total: number): Promise<Receipt[]> {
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
        file,
        rejected.map(({ row, message }) => ({ row: lines[row - 1] ?? 0, message })),
      );
      const why = rejected.length > 0 ? "The server refused those rows." : error.message;
      const progress =
        stored === 0 ? "" : ` ${stored} of ${total} are stored, up to line ${lines[0]}. It is safe to run this again.`;
      throw new Failure(why + progress);
    });
    receipts.push(receipt);
    stored += receipt.accepted;
    bar.update(stored);
  }
  bar.stop();
  return receipts;
}

function showRejections(file: string, rejected: readonly Rejection[]): void {
  for (const { row, message } of rejected.slice(0, SHOWN_REJECTIONS))
    console.error(`${file}:${row}: ${withFlags(message)}`);
  if (rejected.length > SHOWN_REJECTIONS) console.error(`… and ${rejected.length - SHOWN_REJECTIONS} more.`);
}
