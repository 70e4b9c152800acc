import type { BlockFormat } from "./block.ts";
import { damaged } from "./bytes.ts";
import { SAMPLES } from "./sample-format.ts";
import { SECONDS } from "./seconds-format.ts";

const FORMATS: BlockFormat<{ time: number }, unknown>[] = [SAMPLES, SECONDS];

export const KINDS = FORMATS.map((format) => format.kind);

export function formatOf(kind: number): BlockFormat<{ time: number }, unknown> {
  const format = FORMATS.find((each) => each.kind === kind);
  if (!format) throw damaged(`it is of the unknown kind ${kind}`);
  return format;
}
