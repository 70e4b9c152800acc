import { zoned } from "../core/time/time-zone.ts";

export const NONE = "–";
const USUAL_DECIMALS = 3;
const MAX_DECIMALS = 13;

/** The digits of the shortest decimal that is this number. */
function digitsOf(value: number): [string, string] {
  const [whole = "", decimals = ""] = (Math.abs(value) < 1e-6 ? value.toFixed(20) : String(value)).split(".");
  return [whole, decimals];
}

/** Enough decimals to tell a figure from its objective. */
export function decimalsFor(objectivePercent: number | null | undefined): number {
  const [, decimals] = digitsOf(objectivePercent ?? 100);
  const nines = /^9*/.exec(decimals)?.[0].length ?? 0;
  return Math.max(USUAL_DECIMALS, Math.min(decimals.length, nines + 4, MAX_DECIMALS));
}

/** Cut off, never rounded, so that nothing is shown as reaching an objective or 100 that did not. */
export function percent(value: number | null | undefined, places = USUAL_DECIMALS): string {
  if (value == null) return NONE;
  if (value === 100 || value === 0) return `${value}%`;
  const [whole, decimals] = digitsOf(value);
  return places === 0 ? `${whole}%` : `${whole}.${decimals.slice(0, places).padEnd(places, "0")}%`;
}

/** Rounded up where it has more digits than are shown, for the same reason. */
export function objectivePercent(value: number | null | undefined): string {
  if (value == null) return NONE;
  const places = decimalsFor(value);
  const [whole, decimals] = digitsOf(value);
  if (decimals.length <= places) return `${value}%`;
  return `${((Number(whole + decimals.slice(0, places)) + 1) / 10 ** places).toFixed(places)}%`;
}

/** To the second, so that it can be checked against a contract. */
export function span(seconds: number | null | undefined): string {
  if (seconds == null) return NONE;
  if (seconds < 0) return `−${span(-seconds)}`;
  if (seconds < 10)
    return seconds > 0 && seconds < 0.001 ? "under 1 ms" : `${Math.floor(seconds * 1000 + 1e-6) / 1000} s`;
  const whole = Math.floor(seconds + 1e-6);
  const parts = {
    d: Math.floor(whole / 86_400),
    h: Math.floor(whole / 3600) % 24,
    min: Math.floor(whole / 60) % 60,
    s: whole % 60,
  };
  return Object.entries(parts)
    .filter(([, count]) => count > 0)
    .map(([unit, count]) => `${count}\u00a0${unit}`)
    .join(" ");
}

export function hours(value: number | null | undefined): string {
  return value == null ? NONE : `${(Math.floor(value * 10 + 1e-9) / 10).toLocaleString("en")}\u00a0h`;
}

export function clock(time: number, timeZone: string): string {
  return zoned(time, timeZone).toPlainDateTime().toString({ smallestUnit: "second" }).replace("T", " ");
}

/** A ratio as a percentage with one decimal. It is rounded, as nothing is judged by it. */
export function share(ratio: number): string {
  const text = (100 * ratio).toFixed(1);
  return ratio === 0 || ratio === 1
    ? `${100 * ratio}%`
    : text === "0.0"
      ? "under 0.1%"
      : text === "100.0"
        ? "over 99.9%"
        : `${text}%`;
}

export const money = (amount: string, currency: string | null) => (currency ? `${amount}\u00a0${currency}` : amount);

export const count = (number: number, noun: string) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export type LinkParameters = Record<string, string | number | null | undefined>;

export function link(path: string, parameters: LinkParameters): string {
  const given = Object.entries(parameters).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return `${path}?${new URLSearchParams(given as [string, string][])}`;
}
