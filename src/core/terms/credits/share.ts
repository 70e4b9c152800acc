import Fraction from "fraction.js";
import { badInput, quote } from "../../refusal.ts";

/** A share of the monthly charge as it was written: 10% or 1/30. */
export type Share = string;

const PERCENTAGE = /^(\d{1,4}(?:\.\d{1,6})?)%$/;
const FRACTION = /^(\d{1,7})\/([1-9]\d{0,6})$/;
const DECIMAL_TEXT = /^\d{1,15}(\.\d{1,6})?$/;

/** The checked share. A bare number is refused, as 1 could be 1% or the whole. */
export function readShare(field: string, text: string): Share {
  const share = text.trim().replace(/ ?([%/]) ?/, "$1");
  if (PERCENTAGE.test(share) || FRACTION.test(share)) return share;
  throw badInput(field, `${quote(text)} is not a share. Write a percentage such as 12.5%, or a fraction such as 1/30.`);
}

export function fractionOf(share: Share): Fraction {
  return share.endsWith("%") ? new Fraction(share.slice(0, -1)).div(100) : new Fraction(share);
}

/** Exact: a percentage if that takes at most four decimals, and else a fraction in its lowest terms. */
export function formatShare(share: Fraction): Share {
  return 1_000_000n % share.d === 0n ? `${share.mul(100).toString()}%` : `${share.n}/${share.d}`;
}

export function readCharge(text: string): string {
  if (DECIMAL_TEXT.test(text)) return text;
  throw badInput("charge", `${quote(text)} is not an amount such as 1250.00, with no sign, symbol or thousands mark.`);
}

/** The share of a charge, rounded half up to the charge's decimals: 1/72 of 1000.00 is 13.89. */
export function amountOf(charge: string, { n, d }: Fraction): string {
  const [whole, decimals = ""] = charge.split(".");
  const units = (2n * BigInt(whole + decimals) * n + d) / (2n * d);
  const digits = String(units).padStart(decimals.length + 1, "0");
  return decimals ? `${digits.slice(0, -decimals.length)}.${digits.slice(-decimals.length)}` : digits;
}
