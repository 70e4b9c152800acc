import type { Context } from "hono";
import { Hono } from "hono";
import { z } from "zod";
import { requireRole } from "../core/access/access.ts";
import { LIMITS } from "../core/limits.ts";
import { badInput, Refusal } from "../core/refusal.ts";
import { nextOfBackup } from "../store/backup/back-up.ts";
import { beginRestore, finishRestore, restorePage } from "../store/backup/restore.ts";
import type { AppEnv } from "./env.ts";
import { readBody } from "./read-body.ts";

const cursor = z.object({
  checked: z.int(),
  home: z
    .string()
    .regex(/^(D1|\d+\/\d+)$/)
    .nullable(),
  table: z.int(),
  after: z.array(z.union([z.string(), z.number()])).nullable(),
});
const id = z.string().min(1);
const page = z.object({
  table: z.string(),
  columns: z.array(z.string()).min(1),
  rows: z.custom<unknown[][]>((rows) => Array.isArray(rows) && rows.every(Array.isArray)),
});

/** A backup holds every prefix's data and every key's hash, so no key will do, and neither will a browser's session. */
async function readAsOwner<Schema extends z.ZodType>(c: Context<AppEnv>, schema: Schema): Promise<z.infer<Schema>> {
  if (requireRole(c.var.caller, "ADMIN").keyId !== null || !c.req.header("Authorization")) {
    throw new Refusal("FORBIDDEN", "Backup and restore need the admin token itself.");
  }
  const text = Buffer.concat(await readBody(c.req.raw, LIMITS.bodyBytes)).toString();
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    throw badInput([], "The body is not what nineline backup and nineline restore send.");
  }
}

/** What `nineline backup` and `nineline restore` talk to. */
export const backupRoutes = new Hono<AppEnv>()
  .post("/backup", async (c) =>
    c.json(await nextOfBackup(c.var.store, (await readAsOwner(c, z.object({ cursor: cursor.nullable() }))).cursor)),
  )
  .post("/restore/begin", async (c) =>
    c.json({ isNeeded: await beginRestore(c.var.store, (await readAsOwner(c, z.object({ id }))).id) }),
  )
  .post("/restore/page", async (c) => {
    const given = await readAsOwner(c, z.object({ id, page }));
    await restorePage(c.var.store, given.id, given.page);
    return c.json({ rows: given.page.rows.length });
  })
  .post("/restore/finish", async (c) => {
    await finishRestore(c.var.store, (await readAsOwner(c, z.object({ id }))).id);
    return c.json({});
  });
