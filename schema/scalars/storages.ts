/** How a value is kept and compared. Every dialect has one entry for each. */
export type Storage =
  | "text"
  | "integer"
  | "bigint"
  | "real"
  | "decimal"
  | "boolean"
  | "datetime"
  | "date"
  | "time"
  | "json"
  | "blob";

interface Traits {
  /** Set for numbers. `asText` where the API spells one as a string, since a double would lose its digits. */
  readonly number?: { readonly whole: boolean; readonly asText: boolean };
  /** Set for dates and times. `at` spells an instant, given in ISO 8601, as a value of this storage. */
  readonly time?: { readonly hasDay: boolean; readonly at: (instant: string) => string };
  /** Whether one value can be greater than another in a filter, a `min` or a `max`. */
  readonly ordered: boolean;
}

const TRAITS: Record<Storage, Traits> = {
  text: { ordered: true },
  integer: { ordered: true, number: { whole: true, asText: false } },
  bigint: { ordered: true, number: { whole: true, asText: true } },
  real: { ordered: true, number: { whole: false, asText: false } },
  decimal: { ordered: true, number: { whole: false, asText: true } },
  boolean: { ordered: false },
  datetime: { ordered: true, time: { hasDay: true, at: (instant) => instant } },
  date: { ordered: true, time: { hasDay: true, at: (instant) => instant.slice(0, 10) } },
  time: { ordered: true, time: { hasDay: false, at: (instant) => instant.slice(11, 19) } },
  json: { ordered: false },
  blob: { ordered: false },
};

export function isNumeric(storage: Storage): boolean {
  return TRAITS[storage].number !== undefined;
}

export function isWhole(storage: Storage): boolean {
  return TRAITS[storage].number?.whole === true;
}

/** Whether the API spells its values as JSON numbers. */
export function isJsonNumber(storage: Storage): boolean {
  return TRAITS[storage].number?.asText === false;
}

/** Whether the API spells its values as strings of digits. */
export function isDigitString(storage: Storage): boolean {
  return TRAITS[storage].number?.asText === true;
}

export function isTemporal(storage: Storage): boolean {
  return TRAITS[storage].time !== undefined;
}

export function hasDay(storage: Storage): boolean {
  return TRAITS[storage].time?.hasDay === true;
}

export function isOrdered(storage: Storage): boolean {
  return TRAITS[storage].ordered;
}

/** An instant in ISO 8601, such as the time of a write, as a value of a storage for dates or times. */
export function timeAs(storage: Storage, instant: string): string {
  return TRAITS[storage].time?.at(instant) ?? instant;
}
