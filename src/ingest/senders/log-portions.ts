import { badInput, listSome, quote } from "../../core/refusal.ts";
import { UnreadableBody, type Upload } from "../upload.ts";

/** Gives the key for each name in a log: the name itself, or the `portion` option if the log has just one. */
export function logPortions(upload: Upload): (name: string) => string {
  let only = "";
  return (name) => {
    const { portion } = upload.options;
    if (!portion) {
      if (!name.includes("\ufffd")) return upload.portion(name, "Give the option portion=KEY.");
      throw badInput("portion", `${quote(name)} is in another encoding. Give it, such as encoding=windows-1252.`);
    }
    only ||= name;
    if (name === "" || name === only) return portion;
    throw new UnreadableBody(
      upload.currentRow,
      `The log tells of both ${listSome([only, name])}, which would be merged into ${quote(portion)}. ` +
        "Leave out the option portion, and each becomes a portion of its own.",
    );
  };
}
