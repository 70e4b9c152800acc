import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { printSchema } from "graphql";
import { schema } from "../graphql/schema.ts";

const folder = join(import.meta.dirname, "../../schema");

await writeFile(join(folder, "schema.graphql"), `${printSchema(schema)}\n`);
