import { rename, rm, stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import type { BackupCursor, BackupPage, BackupStep } from "../../core/backup.ts";
import { sum } from "../../core/units.ts";
import { Refused } from "../client.ts";
import type { ServerFlags } from "../connect.ts";
import { clientCommand, connect } from "../connect.ts";
import { Failure, fileTrouble } from "../failure.ts";
import { withProgress } from "../progress.ts";
import { readBackupFile, writeBackupFile } from "./backup-file.ts";

const MOST_STARTS = 5;
const RESTART_DELAY_MS = 1000;

class Disturbed extends Error {}

/** The file takes its name only once it is whole, so a failed backup never replaces a good one. */
async function backUp(file: string, flags: ServerFlags): Promise<void> {
  const client = await connect(flags);
  // The size is only for the progress bar. If the key will not do, the backup's own refusal says which would.
  const { databases } = await client
    .graphql<{ databases: { bytes: number | null }[] }>("{ storage { databases { bytes } } }")
    .catch((error) => (error instanceof Refused ? { databases: [] } : Promise.reject(error)));
  const partial = `${file}.partial`;
  let rows = 0;
  async function* pages(show: (bytes: number) => void): AsyncGenerator<BackupPage> {
    let [cursor, bytes]: [BackupCursor | null, number] = [null, 0];
    rows = 0;
    do {
      const step = (await client.post("/backup", JSON.stringify({ cursor }))) as BackupStep;
      if (step.mustRestart) throw new Disturbed();
      for (const page of step.pages) {
        rows += page.rows.length;
        bytes += sum(page.rows.map((row) => row.join().length));
        yield page;
      }
      show(bytes);
      cursor = step.next;
    } while (cursor);
  }
  for (let start = 1; start <= MOST_STARTS; start++) {
    try {
      await withProgress(sum(databases.map(({ bytes }) => bytes ?? 0)), (show) =>
        writeBackupFile(partial, pages(show)),
      );
      await rename(partial, file);
      return console.log(`Backed up ${rows} rows to ${file}.`);
    } catch (error) {
      await rm(partial, { force: true }).catch(() => {});
      if (error instanceof Failure) throw error;
      if (!(error instanceof Disturbed)) throw new Failure(`Cannot write ${file}: ${fileTrouble(error)}.`);
      console.error("Evidence was retracted or deleted meanwhile, so the backup starts again.");
      await sleep(RESTART_DELAY_MS);
    }
  }
  throw new Failure("Retractions or deletions kept coming. Try again when they have stopped.");
}

async function restore(file: string, flags: ServerFlags): Promise<void> {
  const client = await connect(flags);
  const size = await stat(file).then(
    (found) => found.size,
    () => 0,
  );
  const id = await withProgress(size, (show) => readBackupFile(file, (_, bytes) => show(bytes)));
  const { isNeeded } = (await client.post("/restore/begin", JSON.stringify({ id }))) as { isNeeded: boolean };
  if (!isNeeded) return console.log(`${file} has been restored here already.`);
  let rows = 0;
  const sent = await withProgress(size, (show) =>
    readBackupFile(file, async (page, bytes) => {
      rows += ((await client.post("/restore/page", `{"id":"${id}","page":${page}}`)) as { rows: number }).rows;
      show(bytes);
    }),
  ).catch((error: Failure) => Promise.reject(new Failure(`${error.message} It is safe to run this again.`)));
  if (sent !== id) throw new Failure(`${file} changed while it was read. Restore it into another empty server.`);
  await client.post("/restore/finish", JSON.stringify({ id }));
  console.log(`Restored ${rows} rows from ${file}.`);
}

export const backupCommand = clientCommand("backup")
  .description("copy all that a running server holds into a file; needs the admin token")
  .argument("<file>", "where to write it")
  .action(backUp);

export const restoreCommand = clientCommand("restore")
  .description("fill an empty server from a backup; needs the admin token")
  .argument("<file>", "the backup")
  .action(restore);
