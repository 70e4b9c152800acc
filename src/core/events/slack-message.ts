import type { EventMessage } from "./event.ts";

const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

const SENTENCES: Record<EventMessage["type"], (subject: string, data: EventMessage["data"]) => string> = {
  "outage.started": (subject, { start }) => `${subject} is unavailable since ${start}.`,
  "outage.ended": (subject, { start, end, stateAfter }) =>
    end === null
      ? `${subject}: the outage from ${start} no longer counts.`
      : `${subject}: the outage from ${start} ended at ${end}. Its state was then ${String(stateAfter).toLowerCase()}.`,
  "evidence.stopped": (subject, { start }) => `${subject} has had no evidence since ${start}.`,
  "evidence.resumed": (subject, { start }) => `${subject} has evidence again. It had stopped at ${start}.`,
  "budget.spent": (subject, { thresholdPercent, from, to }) =>
    `${subject} has spent at least ${thresholdPercent}% of its error budget for the month from ${from} to ${to}.`,
  "report.issued": (subject, { from, to }) => `${subject}: a report from ${from} to ${to} was issued.`,
  "notifier.test": () => "This is a test of a Nineline notifier.",
};

/** A line for each message. A key or name can make no link, mention, markup or line of its own. */
export function slackMessage(messages: readonly EventMessage[]) {
  const lines = messages.map(({ type, data }) => {
    const subject = data.service ? `Service ${data.service}` : `Portion ${data.portion}`;
    const line = SENTENCES[type](data.name ? `${subject} (${data.name})` : subject, data);
    return line.replace(/[&<>\p{Cc}\p{Zl}\p{Zp}]/gu, (character) => ESCAPES[character] ?? " ");
  });
  return { text: lines.join("\n"), mrkdwn: false };
}
