import type { Child } from "hono/jsx";
import type { Outcome, Receipt } from "../../http/evidence/receive.ts";
import type { Query } from "../../http/query.ts";
import type { Format } from "../../ingest/formats.ts";
import { count } from "../format.ts";
import { ErrorSummary, Field, Input, Select, ZoneList } from "../forms/fields.tsx";
import type { Form } from "../forms/form.ts";
import { Heading } from "../parts.tsx";
import { FORMAT_NAMES, OPTION_LABELS, OptionFields, optionField, zoneOf } from "./import-options.tsx";
import { BadRows, FirstRows, HowItIsRead, isWarning } from "./import-preview.tsx";
import { Questions, questionsOf } from "./import-questions.tsx";
import type { CarriedFile } from "./import-upload.ts";

interface Review {
  form: Form;
  file: CarriedFile;
  format: Format;
  given: Query;
  /** A hash of the file and its options as they are shown. */
  reading: string;
  /** Of a dry run; null if that was refused. */
  outcome: Outcome | null;
  isReady: boolean;
  effect: Child;
}

const NOUNS: Record<string, string> = { outages: "outage", seconds: "second", portions: "row", exclusions: "row" };
const nounOf = (format: string) => NOUNS[format] ?? "sample";

export function describeCounts({ created = 0, changed = 0, unchanged = 0 }: Receipt): string {
  return `${created} new, ${changed} changed, and ${unchanged} the same as before.`;
}

/** How a file is read, what is unclear about it, and what it would do. */
export function ImportReview({ of: { form, file, format, given, reading, outcome, isReady, effect } }: { of: Review }) {
  const receipt = outcome?.receipt;
  const questions = receipt ? questionsOf(receipt) : [];
  const isPartial = given.partial !== undefined;
  const badRows = receipt?.rejected.filter((each) => isPartial || !each.suggestions?.length) ?? [];
  const isList = format.form === "inventory";
  const readAgain = (
    <p class="actions">
      <button type="submit" class={isReady ? "plain" : undefined}>
        Read it again
      </button>
    </p>
  );
  return (
    <form class="form wide" method="post" action="/import" enctype="multipart/form-data">
      <Heading title={file.name} above={<a href="/import">Import</a>}>
        {isReady
          ? `It holds ${count(receipt?.accepted ?? 0, nounOf(form.typed("format")))}. Nothing is stored until you say so below.`
          : "It cannot be stored yet. Nothing has been changed."}
      </Heading>
      <ErrorSummary form={form} lead="Nothing was stored." />
      {form.has("store") && form.typed("reading") !== reading && (
        <p class="notice" role="alert">
          You changed how the file is read, so it was not stored. Check it again.
        </p>
      )}
      {outcome && !outcome.stopped && !isReady && <p class="notice">No row of the file counts.</p>}
      {questions.length > 0 && (
        <>
          <h2>{isReady ? "Is this what you mean?" : "What is unclear"}</h2>
          <Questions form={form} questions={questions} />
          {readAgain}
        </>
      )}
      {receipt?.notes
        .filter((note) => !note.suggestions?.length && isWarning(note))
        .map((note) => (
          <p class="notice">{note.message}</p>
        ))}
      {badRows.length > 0 && <BadRows rejected={badRows} isPartial={isPartial && !outcome?.stopped} />}
      {badRows.length > 0 && !isReady && (
        <p>Mend the file and choose it again, or change how it is read. You can leave out the bad rows there.</p>
      )}
      <h2>How it is read</h2>
      {receipt && <HowItIsRead receipt={receipt} given={given} />}
      <div class="inline">
        <Select form={form} name="format" label="The file holds" choices={FORMAT_NAMES} />
        <Field form={form} name="file" label="Use another file" control={(ties) => <input {...ties} type="file" />} />
      </div>
      <OptionFields form={form} format={format} isOpen={badRows.length > 0 && !isReady} />
      {readAgain}
      {receipt?.preview && receipt.preview.length > 0 && (
        <FirstRows rows={receipt.preview as Record<string, unknown>[]} timeZone={zoneOf(given)} />
      )}
      {isReady && receipt && (
        <>
          <h2>{isList ? "What it does" : "What it does to each portion's figures"}</h2>
          {isList ? (
            <p>{`${describeCounts(receipt)} A list cannot be undone as one, but each of its items can be changed.`}</p>
          ) : (
            effect
          )}
        </>
      )}
      {!isList && (
        <Input
          form={form}
          name={optionField("import")}
          label={OPTION_LABELS.import}
          size={40}
          hint="It can be undone under this name."
        />
      )}
      {isReady && (
        <p class="actions">
          <button type="submit" name="store" value="true">
            Store it
          </button>
          <a href="/import">Cancel</a>
        </p>
      )}
      <input type="hidden" name="reading" value={reading} />
      <input type="hidden" name="fileName" value={file.name} />
      <input type="hidden" name="carried" value={Buffer.from(file.gzipped).toString("base64")} />
      <ZoneList />
    </form>
  );
}
