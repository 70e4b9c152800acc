import { badInput, quote } from "../../core/refusal.ts";
import type { Label } from "../../core/terms/subject.ts";

export const writeLabel = ({ name, value }: Label) => `${name}=${value}`;

export function readLabel(text: string): Label {
  const [name = "", value] = text.split(/=(.*)/s);
  if (value === undefined) throw badInput([], `${quote(text)} is not a label such as customer=Acme.`);
  return { name, value };
}
