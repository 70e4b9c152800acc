import { type Access, requireRole } from "../../core/access/access.ts";
import { requireReach, requireScope } from "../../core/access/reach.ts";
import { checkText } from "../../core/checks.ts";
import { normalisePrefix } from "../../core/key.ts";
import { LIMITS } from "../../core/limits.ts";
import { decodeIdOf } from "../../core/public-ids.ts";
import { badInput, quote, Refusal, within } from "../../core/refusal.ts";
import {
  type ApiKey,
  createApiKey,
  findApiKey,
  type KeySettings,
  listApiKeys,
  revokeApiKey,
} from "../../store/access/api-keys.ts";
import { checkSigningSecret, newSigningSecret } from "../../store/access/secrets.ts";
import { builder, describedEnum } from "../builder.ts";
import { connectionOf, pageArgs } from "../connections.ts";
import type { Context } from "../context.ts";
import { attempt, payloadOf, USER_ERRORS, type WithUserErrors } from "../payloads.ts";

const RoleEnum = describedEnum("Role", "What a key may do.", {
  ADMIN: "Everything.",
  READ: "Read stored data.",
  INGEST: "Write evidence, and nothing else.",
});

async function readApiKey(id: string, { caller, store }: Context): Promise<ApiKey | undefined> {
  const access = requireRole(caller, "ADMIN");
  const apiKey = await findApiKey(store.db, id);
  if (apiKey) requireScope(access, { scope: apiKey.prefix });
  return apiKey;
}

const ApiKeyType = builder.objectRef<ApiKey>("ApiKey");

builder.node(ApiKeyType, {
  description: "A key to stored data. Only a hash of its token is stored.",
  id: { resolve: (apiKey) => apiKey.id },
  loadWithoutCache: readApiKey,
  fields: (t) => ({
    name: t.exposeString("name", { description: "Who or what holds it." }),
    role: t.expose("role", { type: RoleEnum, description: "What it may do." }),
    portionPrefix: t.string({
      nullable: true,
      description: "It reaches only keys that start with this; null for all.",
      resolve: (apiKey) => apiKey.prefix || null,
    }),
    requiresSignature: t.boolean({
      description: "Whether its webhooks must carry a Standard Webhooks signature.",
      resolve: (apiKey) => apiKey.sealedSigningSecret !== null,
    }),
    createdAt: t.expose("createdAt", { type: "DateTime", description: "When it was created." }),
    revokedAt: t.expose("revokedAt", { type: "DateTime", nullable: true, description: "Null while it works." }),
  }),
});

const apiKeyList = connectionOf(ApiKeyType, (apiKey) => apiKey.id);

builder.queryField("apiKeys", (t) =>
  t.field({
    type: apiKeyList.type,
    description: "The keys within the caller's prefix, revoked ones too, oldest first. Needs ADMIN.",
    args: pageArgs(t.arg),
    resolve(_, args, { caller, store }) {
      const { prefix } = requireRole(caller, "ADMIN");
      return apiKeyList.page(args, (page) => listApiKeys(store, prefix, page));
    },
  }),
);

const ApiKeyInput = builder.inputType("ApiKeyInput", {
  description: "The settings of a new key. They cannot be changed later.",
  fields: (t) => ({
    name: t.string({ required: true, description: "Who or what will hold it." }),
    role: t.field({ type: RoleEnum, required: true, description: "What it may do." }),
    portionPrefix: t.string({
      description: "Confines it to portions and services whose keys start with this; by default the caller's own.",
    }),
    requireSignature: t.boolean({
      description: "For an INGEST key: take only webhooks with a Standard Webhooks signature, and no mutations.",
    }),
    signingSecret: t.string({ description: "The sender's own `whsec_…` secret. It implies `requireSignature`." }),
  }),
});

type Created = { value: Awaited<ReturnType<typeof createApiKey>> | null } & WithUserErrors;

const ApiKeyCreatePayload = builder.objectRef<Created>("ApiKeyCreatePayload").implement({
  description: "The result of `apiKeyCreate`.",
  fields: (t) => ({
    apiKey: t.field({ type: ApiKeyType, nullable: true, description: "The new key.", resolve: (p) => p.value?.apiKey }),
    token: t.string({
      nullable: true,
      description: "Shown this once. Keep it secret.",
      resolve: (p) => p.value?.token,
    }),
    signingSecret: t.string({
      nullable: true,
      description: "For a key that requires signatures. Shown this once.",
      resolve: (p) => p.value?.signingSecret,
    }),
    userErrors: t.expose("userErrors", USER_ERRORS),
  }),
});

function readSettings(input: typeof ApiKeyInput.$inferInput, access: Access): KeySettings {
  const { name, role, portionPrefix, signingSecret } = input;
  const signed = input.requireSignature || signingSecret != null;
  if (signed && role !== "INGEST") throw badInput("role", "only an INGEST key can require signatures.");
  if (name.trim() === "") throw badInput("name", "the name is empty.");
  const prefix = portionPrefix == null ? access.prefix : normalisePrefix("portionPrefix", portionPrefix);
  if (prefix === "" && portionPrefix != null) {
    throw badInput("portionPrefix", "an empty prefix confines nothing. Leave it out if that is meant.");
  }
  return {
    name: checkText("name", name, LIMITS.nameCharacters),
    role,
    prefix: requireReach(access, prefix),
    signingSecret: signed ? checkSigningSecret(signingSecret ?? newSigningSecret()) : null,
  };
}

builder.mutationFields((t) => ({
  apiKeyCreate: t.field({
    type: ApiKeyCreatePayload,
    description: "Makes a key that reaches no further than the caller's. Needs ADMIN.",
    args: { input: t.arg({ type: ApiKeyInput, required: true, description: "The settings." }) },
    resolve: (_, { input }, { caller, store }) => {
      const access = requireRole(caller, "ADMIN");
      return attempt(() =>
        createApiKey(
          store,
          within(["input"], () => readSettings(input, access)),
        ),
      );
    },
  }),
  apiKeyRevoke: t.field({
    type: payloadOf("apiKeyRevoke", "apiKey", ApiKeyType),
    description: "Stops a key for good: at once, or an INGEST key within a second. Needs ADMIN.",
    args: { id: t.arg.id({ required: true, description: "The key's id." }) },
    resolve: (_, args, context) =>
      attempt(async () => {
        requireRole(context.caller, "ADMIN");
        const apiKey = await readApiKey(decodeIdOf("ApiKey", args.id), context);
        if (!apiKey) throw new Refusal("NOT_FOUND", `there is no key ${quote(args.id)}.`, ["id"]);
        return (await revokeApiKey(context.store, apiKey)) ?? null;
      }),
  }),
}));
