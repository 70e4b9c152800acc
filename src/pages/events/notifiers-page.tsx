import type { DeliveryOutcome } from "../../core/events/delivery.ts";
import type { EventType } from "../../core/events/event.ts";
import { count } from "../format.ts";
import { callApi, submit } from "../forms/call-api.ts";
import { Confirm, Input, PostForm, Select, Ticks } from "../forms/fields.tsx";
import { Form } from "../forms/form.ts";
import { formPage } from "../forms/form-page.ts";
import type { Listed } from "../forms/lists.tsx";
import { NextPage, ShownOnce } from "../forms/lists.tsx";
import { ACTION, Heading, Table } from "../parts.tsx";

interface ListedNotifier {
  id: string;
  origin: string;
  events: EventType[];
  format: keyof typeof FORMAT_WORDS;
  keyPrefix: string | null;
  disabledAt: string | null;
  waitingCount: number;
}

const EVENTS: Record<EventType, string> = {
  OUTAGE_STARTED: "An outage starts",
  OUTAGE_ENDED: "An outage ends",
  EVIDENCE_STOPPED: "Evidence stops",
  EVIDENCE_RESUMED: "Evidence resumes",
  BUDGET_SPENT: "Error budget is spent",
  REPORT_ISSUED: "A report is issued",
};

const FORMAT_WORDS = { STANDARD: "Signed JSON", SLACK: "Text for Slack" };

const OUTCOMES: Record<DeliveryOutcome, string> = {
  ACCEPTED: "The receiver accepted the test message.",
  REFUSED: "The receiver refused the test message.",
  REDIRECTED: "The receiver answered with a redirect, which is not followed.",
  GONE: "The receiver says that the address is gone, which turns the notifier off.",
  UNREACHABLE: "The receiver could not be reached, or its address is not allowed.",
  TIMED_OUT: "The receiver did not answer in time.",
};

const LIST = `query($after: String) { notifiers(first: 100, after: $after) {
  nodes { id origin events format keyPrefix disabledAt waitingCount } pageInfo { hasNextPage endCursor } } }`;

export const notifiersPage = formPage((c, access) => {
  const initial = { events: ["OUTAGE_STARTED", "OUTAGE_ENDED"], keyPrefix: access.prefix };
  let done: { signingSecret?: string; outcome?: DeliveryOutcome } | null = null;
  return {
    title: "Notifiers",
    initial,
    async save(form) {
      if (form.has("delete"))
        return (await submit(form, c, "notifierDelete", { id: form.typed("delete") })) ? "/notifiers" : null;
      if (form.has("test")) {
        done = await submit(form, c, "notifierTest", { id: form.typed("test") }, "outcome");
        return null;
      }
      const input = {
        url: form.typed("url").trim(),
        events: form.all("events"),
        format: form.text("format"),
        keyPrefix: form.text("keyPrefix"),
      };
      done = await submit(form, c, "notifierCreate", { input }, "signingSecret");
      return done && input.format === "SLACK" ? "/notifiers" : null;
    },
    async view(typed) {
      const form = done ? Form.of(initial) : typed;
      const list = await callApi<Listed<ListedNotifier>>(c, LIST, { after: c.req.query("after") });
      return (
        <>
          <Heading title="Notifiers" above={<a href="/setup">Set up</a>}>
            A notifier posts what happens to an address of yours, such as a channel's in Slack.
          </Heading>
          {done?.signingSecret && <ShownOnce secrets={{ "The secret that signs its messages": done.signingSecret }} />}
          {done?.outcome && (
            <p class={done.outcome === "ACCEPTED" ? "stamp" : "notice"} role="status">
              {OUTCOMES[done.outcome]}
            </p>
          )}
          <PostForm form={form} button="Add a notifier">
            <Input
              form={form}
              name="url"
              label="Address"
              size={56}
              hint="It starts with https://. Only its host is shown afterwards."
            />
            <Ticks form={form} name="events" label="Tell it when" choices={EVENTS} />
            <div class="inline">
              <Select form={form} name="format" label="Send" choices={FORMAT_WORDS} />
              <Input
                form={form}
                name="keyPrefix"
                label="Only for portions that start with"
                hint="Such as acme/. If empty, it is told of all."
              />
            </div>
          </PostForm>
          <h2>All notifiers</h2>
          {list.nodes.length === 0 ? (
            <p>There is none yet.</p>
          ) : (
            <Table
              label="Notifiers"
              headings={["Receiver", "Told when", "State", ACTION]}
              rows={list.nodes.map(notifierCells)}
            />
          )}
          <NextPage path="/notifiers" list={list} />
        </>
      );
    },
  };
});

function notifierCells({ id, origin, events, format, keyPrefix, disabledAt, waitingCount }: ListedNotifier) {
  return [
    <>
      {origin}
      <small>{FORMAT_WORDS[format] + (keyPrefix ? `, for ${keyPrefix}…` : "")}</small>
    </>,
    events.map((event) => EVENTS[event]).join("; "),
    disabledAt
      ? "Turned off by its receiver"
      : waitingCount > 0
        ? `${count(waitingCount, "event")} waiting`
        : "Nothing waits",
    <div class="actions">
      <form method="post">
        <button type="submit" class="plain" name="test" value={id}>
          Send a test
        </button>
      </form>
      <Confirm label="Delete" name="delete" value={id}>
        Events that wait are not sent.
      </Confirm>
    </div>,
  ];
}
