import type { StoredType, Unique } from "../../schema/model.ts";
import { formOf } from "../../schema/scalars/canonical.ts";
import type { Operand } from "./bindings.ts";
import { ALWAYS, and, columnTerm, equals } from "./logic.ts";
import { constant } from "./outputs.ts";
import type { Filter, Rows, Term, TextIndex } from "./plan.ts";

type Values = Operand<readonly unknown[]>;

/** The rows whose unique fields have these values, one for each column. `live` says that no deleted row is wanted. */
export function uniqueFilter(unique: Unique, values: Values, live = true): Filter {
  const { columns, ignoreCase } = unique;
  const operands = operandsOf(unique, values);
  const index = ignoreCase ? caselessIndex(unique) : undefined;
  return and([
    index && (live || !index.deletedAt) ? { kind: "anyCase", index, operands } : ALWAYS,
    ...columns.map((column, at): Filter => ({
      kind: "test",
      term: columnTerm(column),
      test: "eq",
      operand: operands[at]!,
      ignoreCase: ignoreCase && column.storage === "text",
    })),
  ]);
}

/** The same among some rows. Where an older database holds a value twice, the one that is spelled alike is first. */
export function namedRows(
  type: StoredType,
  unique: Unique,
  values: Values,
  among: Filter,
  live: boolean,
): Rows {
  const filter = and([uniqueFilter(unique, values, live), among]);
  if (!unique.columns.some(formOf)) return { sources: [{ type, filter, order: [] }], directions: [] };

  const operands = operandsOf(unique, values);
  const isAlike = equals(unique.columns, (at) => operands[at]!);
  const likeness: Term = {
    kind: "text",
    output: { kind: "choice", filter: isAlike, then: constant(0), otherwise: constant(1) },
    storage: "text",
    nullable: false,
  };
  return { sources: [{ type, filter, order: [likeness] }], directions: ["ASC"] };
}

/** The index of a `@unique(ignoreCase: true)`. */
export function caselessIndex({ fields, columns }: Unique): TextIndex {
  return { columns, nocase: true, deletedAt: (fields[0]!.owner as StoredType).deletedAt?.column };
}

function operandsOf({ columns }: Unique, values: Values): Operand[] {
  return columns.map((_, at) => (bindings) => values(bindings)[at]);
}
