import { openText } from "../containers/encoding.ts";
import { type Body, type Text, toText } from "../containers/text.ts";
import { UnreadableBody, type Upload } from "../upload.ts";

/** All that is read stands at the start of a line, and a plugin may print pages after it. */
const LINE_CHARACTERS = 1000;

/** Visits each line that is not blank. `ended` is false for a last line that may have been cut short. */
export function eachLogLine(body: Body, upload: Upload, visit: (line: string, row: number, ended: boolean) => void) {
  let [row, begun] = [0, ""];
  const take = (raw: string, ended: boolean) => {
    row++;
    // A power cut leaves zeros where the last writes should be, and the next start writes on after them.
    const line = raw.slice(raw.lastIndexOf("\0") + 1).trim();
    if (line) visit(line.slice(0, LINE_CHARACTERS), row, ended);
  };
  for (const piece of openLog(body, upload)()) {
    const lines = piece.split("\n");
    lines[0] = begun + lines[0];
    begun = lines.pop() ?? "";
    for (const line of lines) take(line, true);
  }
  take(begun, false);
}

/** The text, with U+FFFD for bad bytes: a log mixes the encodings of all that wrote to it, in parts that we skip. */
function openLog(body: Body, upload: Upload): Text {
  upload.readAs.form = "log";
  try {
    return openText(body, upload);
  } catch (error) {
    if (!(error instanceof UnreadableBody)) throw error;
    upload.readAs.encoding = upload.options.encoding ?? "utf-8";
    return toText(body, upload.readAs.encoding);
  }
}
