import { listSome } from "../../core/refusal.ts";
import type { Upload } from "../upload.ts";

const STANDS_FOR_OTHERS = /^(["〃]|''|dit+o\.?|idem|same|(same )?as above|all|both|multiple|various|alle|n\/a)$/i;

/** Warns of a key that stands for other portions, as "wan-1, wan-2" and "ditto" do. Those would miss the outage. */
export function noteOddKeys(upload: Upload): void {
  const keys = new Set(upload.namedKeys());
  const listsOthers = (key: string) => {
    const parts = key.split(/ *[,;&+] *| (?:and|und|\/) /);
    return parts.length > 1 && parts.some((part) => keys.has(part));
  };
  const odd = [...keys].filter((key) => STANDS_FOR_OTHERS.test(key) || listsOthers(key));
  if (odd.length === 0) return;
  const advice = "If it stands for others, give each of them a row with its key.";
  upload.note("KEY_STANDS_FOR_OTHERS", `Each of these was read as a portion of its own: ${listSome(odd)}. ${advice}`);
}
