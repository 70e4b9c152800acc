import { quote } from "../core/refusal.ts";
import { parseRfc3339 } from "../core/time/instants.ts";
import type { RetractionRequest } from "../store/evidence/retractions/choose.ts";
import type { ServerFlags } from "./connect.ts";
import { clientCommand, connect, serverFlagsOf } from "./connect.ts";
import { Failure } from "./failure.ts";

interface Flags extends ServerFlags, Omit<RetractionRequest, "from" | "to"> {
  from?: string;
  to?: string;
  undo?: string;
}

const SHOWN = "retraction { id import portionKey from to holdsEvidence } userErrors { message }";
const RETRACT = `mutation($input: EvidenceRetractInput!) { evidenceRetract(input: $input) { ${SHOWN} } }`;
const UNDO = `mutation($id: ID!) { retractionUndo(id: $id) { ${SHOWN} } }`;

type Answer = {
  retraction: Record<"id" | "import" | "portionKey" | "from" | "to", string | null> & { holdsEvidence: boolean };
};

async function retract({ url, data, undo, ...input }: Flags): Promise<void> {
  if (Boolean(undo) === Object.keys(input).length > 0) {
    throw new Failure("Give --import NAME, or --portion KEY with --from and --to, or else --undo ID alone.");
  }
  for (const name of ["from", "to"] as const) {
    const time = input[name];
    if (time !== undefined && parseRfc3339(time) === null)
      throw new Failure(`--${name} ${time} is not a time with an offset, such as 2025-03-14T10:00:00Z.`);
  }
  // Asked twice, it would make two retractions, and undoing one would not be enough.
  const client = (await connect({ url, data })).withoutRetries();
  const { retraction } = await (undo
    ? client.graphql<Answer>(UNDO, { id: undo })
    : client.graphql<Answer>(RETRACT, { input }));
  const what = retraction.import
    ? `the import ${quote(retraction.import)}`
    : `the evidence of ${quote(retraction.portionKey)}`;
  const span = `from ${retraction.from} to ${retraction.to}`;
  if (!undo && !retraction.holdsEvidence) return console.log(`Nothing was taken back: none of ${what} counts ${span}.`);
  console.log(`${undo ? "Brought back" : "Retracted"} ${what}, ${span}.`);
  if (!undo) console.log(`To undo that: nineline retract --undo ${retraction.id}${serverFlagsOf({ url, data })}`);
}

export const retractCommand = clientCommand("retract")
  .description("take back an import, or a stretch of one portion's evidence; needs an ADMIN key")
  .option("--import <name>", "the import, by the name that nineline import printed")
  .option("--import-id <id>", "the import, by its id")
  .option("--portion <key>", "the portion whose evidence is to go")
  .option("--from <time>", "from when, such as 2025-03-14T10:00:00Z")
  .option("--to <time>", "until when")
  .option("--comment <text>", "why, for the record")
  .option("--undo <id>", "bring back what a retraction took")
  .action(retract);
