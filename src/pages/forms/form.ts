import type { Maybe } from "../../core/checks.ts";
import { checkCount, LIMITS } from "../../core/limits.ts";
import { quote, Refusal } from "../../core/refusal.ts";
import { readTimeZone } from "../../core/time/time-zone.ts";
import { statusOf } from "../../http/problem.ts";
import { readLocalTime } from "./local-time.ts";

export interface FieldError {
  /** The name of a field or of a group of them; empty for the whole form. */
  field: string;
  message: string;
}

/**
 * What was typed into a form, and what is wrong with it. A field is named by its path in the API's input, such as
 * `credits.clauses.0.cap`, so that a refusal finds it.
 */
export class Form {
  readonly errors: FieldError[] = [];
  /** Of the page that shows it. */
  status = 200;
  #values: URLSearchParams;

  constructor(values = new URLSearchParams()) {
    this.#values = values;
  }

  /** A form that shows a value in the shape of the API's input. */
  static of(value: object): Form {
    const entriesOf = (each: unknown, path: string): [string, string][] => {
      if (each == null || each === false) return [];
      if (typeof each !== "object") return [[path, String(each)]];
      const isList = Array.isArray(each) && each.every((item) => typeof item === "string");
      return Object.entries(each).flatMap(([name, inner]) =>
        entriesOf(inner, isList ? path : path ? `${path}.${name}` : name),
      );
    };
    return new Form(new URLSearchParams(entriesOf(value, "")));
  }

  /** All that is not blank. */
  get filled(): [string, string][] {
    return [...this.#values].filter(([, value]) => value.trim() !== "");
  }

  typed(name: string): string {
    return this.#values.get(name) ?? "";
  }

  text(name: string): string | null {
    return this.typed(name).trim() || null;
  }

  /** The ticked boxes of one name. */
  all(name: string): string[] {
    return this.#values.getAll(name).filter(Boolean);
  }

  /** The lines of a field that are not blank. */
  lines(name: string): string[] {
    return this.typed(name)
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
  }

  /** Whether the field, or any field of the group, is filled in. */
  has(name: string): boolean {
    return this.filled.some(([each]) => isWithin(each, name));
  }

  set(name: string, value: string): void {
    this.#values.set(name, value);
  }

  clear(group: string): void {
    this.#values = new URLSearchParams([...this.#values].filter(([name]) => !isWithin(name, group)));
  }

  /** The names of a list's rows. It drops the blank ones and numbers the rest anew, as the API will count them. */
  rows(list: string, spare = 0): string[] {
    const rowOf = (name: string) =>
      name.startsWith(`${list}.`) ? name.slice(list.length + 1).split(".")[0] : undefined;
    const kept = [...new Set(this.filled.map(([name]) => rowOf(name)))].filter((row) => row !== undefined);
    checkCount(kept.length, LIMITS.formRows, "rows");
    const places = new Map(kept.map((row, place) => [row, place]));
    const renumbered = [...this.#values].flatMap(([name, value]): [string, string][] => {
      const row = rowOf(name);
      if (row === undefined) return [[name, value]];
      return places.has(row) ? [[`${list}.${places.get(row)}${name.slice(list.length + 1 + row.length)}`, value]] : [];
    });
    this.#values = new URLSearchParams(renumbered);
    return Array.from({ length: kept.length + spare }, (_, place) => `${list}.${place}`);
  }

  /** A comma is refused, as it may mark decimals or thousands. */
  number(name: string): number | null {
    const text = this.text(name);
    if (text === null || /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i.test(text))
      return text === null ? null : Number(text);
    return this.fail(name, `${quote(text)} is not a number. Write it like 99.9 or 1800, with no comma or unit.`);
  }

  zone(name = "timeZone"): string | null {
    return this.check(name, () => readTimeZone(name, this.typed(name)));
  }

  /** A time on the clocks of the form's zone, as the API takes it. */
  time(name: string): string | null {
    const text = this.text(name);
    const zone = text && this.zone();
    return zone ? this.check(name, () => readLocalTime(text, zone)) : null;
  }

  /** The value of a field that may not be blank. */
  needed<Value>(name: string, value: Maybe<Value>): Value | null {
    return this.has(name) ? (value ?? null) : this.fail(name, "This is needed.");
  }

  /** What `read` gives. If it refuses, that is an error of the field. */
  check<Value>(name: string, read: () => Value): Value | null {
    try {
      return read();
    } catch (error) {
      if (error instanceof Refusal) return this.fail(name, error.reason);
      throw error;
    }
  }

  /** Keeps the first error of each field. */
  fail(field: string, reason: string): null {
    const message = reason.replace(/^[a-z](?=[a-z]*[ ,'])/, (first) => first.toUpperCase());
    if (!this.errors.some((each) => each.field === field)) this.errors.push({ field, message });
    this.status = 400;
    return null;
  }

  /** Shows a refusal at the field that it names. Any other error is thrown on. */
  refuse(error: unknown): null {
    if (!(error instanceof Refusal)) throw error;
    this.fail(error.field.filter((part, index) => index > 0 || part !== "input").join("."), error.reason);
    this.status = statusOf(error);
    return null;
  }

  errorsWithin(name: string): FieldError[] {
    return this.errors.filter(({ field }) => isWithin(field, name));
  }
}

const isWithin = (name: string, group: string) => name === group || name.startsWith(`${group}.`);
