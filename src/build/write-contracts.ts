import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { printSchema } from "graphql";
import { schema } from "../graphql/schema.ts";
import { openApiDocument } from "../http/evidence/openapi.ts";

const folder = join(import.meta.dirname, "../../schema");

await writeFile(join(folder, "schema.graphql"), `${printSchema(schema)}\n`);

await writeFile(join(folder, "webhooks.openapi.json"), `${JSON.stringify(openApiDocument(), null, 2)}\n`);
