import type { Direction, Scalar, Storage } from "../../schema/model.ts";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import { fromBase64 } from "../base/base64.ts";
import { badInput } from "../base/engine-error.ts";
import { textOf } from "../base/result.ts";
import type { Term } from "./plan.ts";

const { String: text, Float, BigInt: bigint, Decimal, Boolean: boolean, JSON: json, Blob } = builtInScalars;

/** Stored values may be wider than the API accepts, as a count past 32 bits or an outside program's date. */
const PARSERS: Record<Storage, Scalar> = {
  text,
  datetime: text,
  date: text,
  time: text,
  integer: Float,
  real: Float,
  bigint,
  decimal: Decimal,
  boolean,
  json,
  blob: Blob,
};

/** The JSON array within a cursor or a node id, or undefined if the text is neither. */
export function opened(opaque: string): unknown[] | undefined {
  try {
    const value: unknown = JSON.parse(textOf(fromBase64(Blob.parse(opaque) as string)));
    return Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The values for some terms, or undefined if they do not fit. */
export function fitted(values: readonly unknown[], terms: readonly Term[]): unknown[] | undefined {
  if (values.length !== terms.length) return undefined;
  try {
    return terms.map(({ storage, nullable }, index) =>
      values[index] === null && nullable ? null : PARSERS[storage].parse(values[index]),
    );
  } catch {
    return undefined;
  }
}

/** A short mark of a type and an order. It starts each cursor, so that one from another list is refused. */
export function orderMark(type: string, terms: readonly Term[], directions: readonly Direction[]): string {
  const name = (term: Term): string =>
    term.kind === "column"
      ? term.column.name
      : term.kind === "related"
        ? `${term.source.type.name}.${name(term.term)}`
        : term.kind;
  let hash = 0;
  for (const character of `${type} ${terms.map(name).join()} ${directions.join()}`) {
    hash = (Math.imul(hash, 31) + character.charCodeAt(0)) >>> 0;
  }
  return hash.toString(36);
}

export function cursorValues(
  cursor: string,
  mark: string,
  terms: readonly Term[],
  argument: string,
): unknown[] {
  const [itsMark, ...rest] = opened(cursor) ?? [];
  const values = itsMark === mark ? fitted(rest, terms) : undefined;
  if (!values)
    throw badInput(
      `\`${argument}\` is not a cursor of this list. Pass one that it returned under the same order.`,
    );
  return values;
}
