import { scopeOf } from "../../core/access/reach.ts";
import type { EventType, Happening } from "../../core/events/event.ts";
import { eventOf } from "../../core/events/event.ts";
import type { Interest } from "../../core/events/notifier.ts";
import { covers } from "../../core/events/notifier.ts";
import { budgetNews, budgetZoneOf, isAllSpent } from "../../core/events/watch/budget-news.ts";
import { outageNews } from "../../core/events/watch/outage-news.ts";
import { silenceNews } from "../../core/events/watch/silence-news.ts";
import { buildReport } from "../../core/reports/report.ts";
import { termsAt } from "../../core/terms/dated-terms.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import { addressOf, isService } from "../../core/terms/service.ts";
import type { SubjectKind } from "../../core/terms/subject.ts";
import { periodAround } from "../../core/time/calendar.ts";
import { DAY_MS } from "../../core/units.ts";
import { newId } from "../ids.ts";
import { loadBases } from "../reports/reports.ts";
import type { Store } from "../store.ts";
import { findPortions } from "../terms/portions.ts";
import { findServices } from "../terms/services.ts";
import { enqueue } from "./outbox.ts";
import { loadSights } from "./sights.ts";
import type { StoredWatchState, WatchState } from "./watch-states.ts";
import { readWatchStates, writeWatchStates } from "./watch-states.ts";

/** One subject, with what was told of it and what is new. */
interface Look {
  subject: Portion | Service;
  before: StoredWatchState;
  state: WatchState;
  happenings: Happening[];
}

export interface Watch {
  interests: readonly Interest[];
  /** What ended by this time is no news. */
  horizon: number;
}

/** For the few outages that began before the horizon, and whose start or end is not yet known. */
const LOOK_BACK_DAYS = [0, 40, Infinity];

/**
 * Compares these subjects with what was last told of them, and stores their events and new states in one transaction.
 * It stores nothing, and gives false, if another tick did so first.
 */
export async function watchGroup(store: Store, kind: SubjectKind, keys: string[], watch: Watch): Promise<boolean> {
  const { db, now } = store;
  // Before the evidence, so that no state is newer than the evidence that it is compared with.
  const stateOf = await readWatchStates(db, kind, keys);
  const found: Map<string, Portion | Service> = await (kind === "portion" ? findPortions : findServices)(store, keys);
  const subjects = [...found.values()].filter(({ key }) => stateOf(key).asOf <= now);
  const looks = await lookAt(store, subjects, stateOf, watch.horizon);
  await addBudgets(store, looks, watch.interests);

  const changed = looks.filter(
    ({ before, state }) =>
      state.outages !== before.outages || state.silence !== before.silence || state.budget !== before.budget,
  );
  const events = changed.flatMap(({ subject, happenings }) => {
    const about = { ...addressOf(subject), scope: scopeOf(subject), name: subject.name };
    return happenings.map((happening) => eventOf(newId(now), about, happening));
  });
  const states = changed.map(({ subject, before, state }) => ({ key: subject.key, revision: before.revision, state }));
  return db.attempt([...writeWatchStates(kind, states, now), ...enqueue(events, now)]);
}

async function lookAt(
  store: Store,
  subjects: readonly (Portion | Service)[],
  stateOf: (key: string) => StoredWatchState,
  horizon: number,
): Promise<Look[]> {
  const looks: Look[] = [];
  const unclear = new Set(subjects);
  for (const days of LOOK_BACK_DAYS) {
    if (unclear.size === 0) break;
    const sightOf = await loadSights(store, [...unclear], Math.max(horizon - days * DAY_MS, -1), horizon);
    for (const subject of unclear) {
      const [before, sight] = [stateOf(subject.key), sightOf(subject)];
      const outages = outageNews(before.outages, sight);
      if (!outages) continue;
      unclear.delete(subject);
      const silence = silenceNews(before.silence, sight);
      const ofType = (type: EventType) => silence.happenings.filter((each) => each.type === type);
      const happenings = [...ofType("EVIDENCE_RESUMED"), ...outages.happenings, ...ofType("EVIDENCE_STOPPED")];
      store.meter.charge("row", 5 * happenings.length);
      looks.push({
        subject,
        before,
        state: { outages: outages.told, silence: silence.told, budget: before.budget },
        happenings,
      });
    }
  }
  return looks;
}

/** A budget takes a month's report, so it is worked out only where someone asks for it and downtime may have grown. */
async function addBudgets(store: Store, looks: readonly Look[], interests: readonly Interest[]): Promise<void> {
  const asking = interests.filter(({ events }) => events.includes("BUDGET_SPENT"));
  const hasOutageNews = ({ happenings }: Look) => happenings.some(({ type }) => type.startsWith("OUTAGE_"));
  const candidates = looks
    .filter((look) => hasOutageNews(look) || look.state.outages.open?.isImported === false)
    .filter(({ subject }) => isService(subject) || termsAt(subject.terms, store.now).objective)
    .filter(({ subject }) => asking.some((interest) => covers(interest, subject)));
  for (const [zone, own] of Map.groupBy(candidates, ({ subject }) => budgetZoneOf(subject, store.now))) {
    const month = periodAround(store.now, "MONTH", zone);
    const grown = own.filter((look) => hasOutageNews(look) || !isAllSpent(look.before.budget, month));
    if (grown.length === 0) continue;
    const basisOf = await loadBases(
      store,
      grown.map(({ subject }) => subject),
      month,
    );
    for (const look of grown) {
      const news = budgetNews(look.before.budget, buildReport(basisOf(look.subject, false), month, store.meter));
      look.state.budget = news.told;
      look.happenings.push(...news.happenings);
    }
  }
}
