import type { Column, Storage } from "../../../schema/model.ts";
import { toBase64 } from "../../base/base64.ts";
import { uuidV7 } from "../../base/uuid.ts";

const DAY = 86_400_000;
const FIRST_DAY = Date.parse("0001-01-01");
/** Far from the numbers that people count with, and small enough for a computed column to multiply. */
const FIRST_NUMBER = -7_654_321;

let made = 0;

/** For each storage, the nth of some values that no row is likely to hold. */
const STAND_INS: Record<Storage, ((nth: number) => unknown) | undefined> = {
  text: () => uuidV7(),
  json: () => uuidV7(),
  blob: () => toBase64(new TextEncoder().encode(uuidV7())),
  integer: (nth) => FIRST_NUMBER - nth,
  real: (nth) => FIRST_NUMBER - nth - 0.125,
  bigint: (nth) => String(FIRST_NUMBER - nth),
  decimal: (nth) => `${FIRST_NUMBER - nth}.125`,
  datetime: (nth) => new Date(FIRST_DAY + 1 + nth).toISOString(),
  date: (nth) => new Date(FIRST_DAY + DAY * (1 + nth)).toISOString().slice(0, 10),
  time: (nth) => `${new Date(nth).toISOString().slice(11, 23)}007`,
  boolean: undefined,
};

const MAX_SMALLINT = 32_767;

const MODEST_STAND_INS: Partial<Record<Storage, (nth: number) => unknown>> = {
  text: (nth) => `~${(nth % 36 ** 2).toString(36)}`,
  integer: (nth) => MAX_SMALLINT - (nth % 10_000),
  real: (nth) => MAX_SMALLINT - (nth % 10_000) - 0.125,
  bigint: (nth) => String(MAX_SMALLINT - (nth % 10_000)),
  decimal: (nth) => `${nth % 97}.37`,
  datetime: (nth) => new Date(DAY + 1000 * nth).toISOString(),
};

export function hasStandIn({ required, storage }: Column): boolean {
  return !required || STAND_INS[storage] !== undefined;
}

/** What a unique column can hold for a moment, in place of a value that another row needs. */
export function standIn({ required, storage }: Column): unknown {
  return required ? STAND_INS[storage]!(made++ % 2 ** 18) : null;
}

/**
 * The stand-ins to try in turn, where a column may refuse one: it may be short or narrow, have a check that its numbers
 * are positive, or keep whole seconds only.
 */
export function standInsToTry({ required, storage }: Column): unknown[] {
  const nth = made++ % 2 ** 18;
  const values = [STAND_INS[storage], MODEST_STAND_INS[storage]].flatMap((make) => (make ? [make(nth)] : []));
  return required ? values : [null, ...values];
}
