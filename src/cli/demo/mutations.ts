import type { SubjectKind } from "../../core/terms/subject.ts";
import type { Client } from "../client.ts";

export const ERRORS = "userErrors { message }";

export function setSubject(client: Client, kind: SubjectKind, key: string, input: object) {
  const type = kind === "portion" ? "PortionInput" : "ServiceInput";
  return client.graphql(
    `mutation($key: String!, $input: ${type}!) { ${kind}Set(key: $key, input: $input) { ${ERRORS} } }`,
    { key, input },
  );
}

export function addExclusion(client: Client, exclusion: object) {
  const input = { reason: "PLANNED_MAINTENANCE", ...exclusion };
  return client.graphql(`mutation($input: ExclusionInput!) { exclusionCreate(input: $input) { ${ERRORS} } }`, {
    input,
  });
}
