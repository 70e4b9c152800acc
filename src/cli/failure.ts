/** Something that the user can mend. It is shown as its message alone, with no stack. */
export class Failure extends Error {}

/** An error's code, such as "ENOENT", or else the error as text. */
export function errorCode(error: unknown): string {
  return String((error as { code?: unknown } | null)?.code ?? error);
}
