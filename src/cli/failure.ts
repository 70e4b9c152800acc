/** Something that the user can mend. It is shown as its message alone, with no stack. */
export class Failure extends Error {}

/** An error's code, such as "ENOENT", or else the error as text. */
export function errorCode(error: unknown): string {
  return String((error as { code?: unknown } | null)?.code ?? error);
}

const FILE_TROUBLES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
};

/** Why a file could not be read or written, in words if the cause is a common one. */
export function fileTrouble(error: unknown): string {
  return FILE_TROUBLES[errorCode(error)] ?? errorCode(error);
}
