import "./api-keys.ts";
import "./design/concatenation.ts";
import "./design/objectives.ts";
import "./monitoring/portions.ts";
import "./monitoring/reports.ts";
import "./monitoring/samples.ts";
import "./testing/sprt.ts";
import { builder } from "./builder.ts";

export const schema = builder.toSchema();
