import { randomBytes } from "node:crypto";
import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { errorCode, Failure } from "./failure.ts";

export const DEFAULT_DATA_FOLDER = ".nineline";
const TOKEN_FILE = "admin-token";

/** Makes the folder, or refuses one that cannot be written. It tries a write, as modes miss a read-only mount. */
export async function prepareDataFolder(folder: string): Promise<void> {
  const probe = join(folder, `.write-test-${process.pid}`);
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await writeFile(probe, "");
    await rm(probe);
  } catch (error) {
    throw new Failure(`Cannot write to the folder ${folder} (${errorCode(error)}). Choose another with --data.`);
  }
}

/** The admin token that is kept with the data, if there is one. */
export async function readKeptToken(folder: string): Promise<string | undefined> {
  const text = await readFile(join(folder, TOKEN_FILE), "utf8").catch(() => "");
  return text.trim() || undefined;
}

/** The admin token that is kept with the data; made on first use. */
export async function keptToken(folder: string): Promise<string> {
  const kept = await readKeptToken(folder);
  if (kept) return kept;
  const token = randomBytes(24).toString("hex");
  await writeFile(join(folder, TOKEN_FILE), `${token}\n`, { mode: 0o600 });
  return token;
}
