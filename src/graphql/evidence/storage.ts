import { requireRole } from "../../core/access/access.ts";
import { requireScope } from "../../core/access/reach.ts";
import type { HomeSize, StorageUse } from "../../store/evidence/homes/sizes.ts";
import { countBlocks, MOST_BYTES, measureStorage } from "../../store/evidence/homes/sizes.ts";
import { builder } from "../builder.ts";
import { NOTES } from "../common.ts";

const DatabaseSizeType = builder.objectRef<HomeSize>("DatabaseSize").implement({
  description: "D1, or one shard.",
  fields: (t) => ({
    name: t.string({
      description: "`D1`, or a shard's year and number, such as `2025/3`.",
      resolve: ({ home }) => home.name,
    }),
    bytes: t.exposeFloat("bytes", { nullable: true, description: "Its size; null if it did not answer." }),
    usedPercent: t.float({
      nullable: true,
      description: "Of the 10 GB that Cloudflare allows it.",
      resolve: ({ bytes }) => bytes && (100 * bytes) / MOST_BYTES,
    }),
    blockCount: t.float({
      description: "Its rows of samples and seconds. Counting reads them all.",
      resolve: ({ home }) => countBlocks(home),
    }),
  }),
});

const StorageType = builder.objectRef<StorageUse>("Storage").implement({
  description: "How full the databases are.",
  fields: (t) => ({
    databases: t.expose("homes", { type: [DatabaseSizeType], description: "D1 first, and then each year's shards." }),
    notes: t.expose("notes", { ...NOTES, description: "Warnings, such as for a database that is 70% full." }),
  }),
});

builder.queryField("storage", (t) =>
  t.field({
    type: StorageType,
    description: "The sizes of D1 and of each shard. Needs an ADMIN key without a prefix.",
    resolve(_, __, { caller, store }) {
      requireScope(requireRole(caller, "ADMIN"), { scope: "" });
      return measureStorage(store);
    },
  }),
);
