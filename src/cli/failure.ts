/** Something that the user can mend. It is shown as its message alone, with no stack. */
export class Failure extends Error {}

export function errorCode(error: unknown): string {
  return String((error as { code?: unknown } | null)?.code ?? error);
}
