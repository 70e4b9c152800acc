import type { Access } from "../access/access.ts";
import { narrowPrefix, scopeOf } from "../access/reach.ts";
import type { Maybe } from "../checks.ts";
import { checkText } from "../checks.ts";
import { normalisePrefix } from "../key.ts";
import { LIMITS } from "../limits.ts";
import { badInput } from "../refusal.ts";
import type { EventType } from "./event.ts";
import { isPublicUrl } from "./public-address.ts";

export type NotifierFormat = "STANDARD" | "SLACK";

export interface NotifierInput {
  url: string;
  events: readonly EventType[];
  format?: Maybe<NotifierFormat>;
  keyPrefix?: Maybe<string>;
}

/** Whose events a notifier gets, and which. */
export interface Interest {
  events: EventType[];
  /** Of the keys of its portions and services. */
  prefix: string;
  /** That of the key which made it. It must reach all of a service's portions. */
  reach: string;
}

export interface NotifierSettings extends Interest {
  /** A secret, since for Slack it is all that is needed to post. */
  url: string;
  format: NotifierFormat;
}

/** The checked settings of a notifier that `access` makes. */
export function readNotifier(input: NotifierInput, access: Access, allowsPrivate: boolean): NotifierSettings {
  const prefix = narrowPrefix(access, normalisePrefix("keyPrefix", input.keyPrefix ?? ""));
  if (input.events.length === 0) throw badInput("events", "name at least one type of event.");
  const [url, events] = [readUrl(input.url, allowsPrivate), [...new Set(input.events)]];
  return { url, events, format: input.format ?? "STANDARD", prefix, reach: access.prefix };
}

/** No refusal quotes the URL. */
function readUrl(text: string, allowsPrivate: boolean): string {
  const url = URL.parse(checkText("url", text, LIMITS.urlCharacters));
  if (!url || !/^https?:$/.test(url.protocol))
    throw badInput("url", "it must be a whole URL that starts with https://.");
  if (url.username || url.password) throw badInput("url", "it must hold no user name or password.");
  if (allowsPrivate || isPublicUrl(url)) return url.href;
  const advice = "A local server takes others if it is started with --allow-private-notifiers.";
  throw badInput("url", `it must be https, and its host must be public. ${advice}`);
}

/** The part of its URL that may be shown. */
export function receiverOf({ url }: NotifierSettings): string {
  return new URL(url).origin;
}

export function covers({ prefix, reach }: Interest, subject: { key: string }): boolean {
  return subject.key.startsWith(prefix) && scopeOf(subject).startsWith(reach);
}
