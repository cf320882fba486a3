import type { Column } from "../../schema/model.ts";
import type { Operand } from "./bindings.ts";
import type { Filter, Term } from "./plan.ts";
import { formOf } from "../../schema/scalars/canonical.ts";

// These fold constants away, so a filter that holds for every row is exactly ALWAYS.

export const ALWAYS: Filter = { kind: "constant", value: true };
export const NEVER: Filter = { kind: "constant", value: false };

export function and(filters: readonly Filter[]): Filter {
  return combine("and", filters, ALWAYS, NEVER);
}

export function or(filters: readonly Filter[]): Filter {
  return combine("or", filters, NEVER, ALWAYS);
}

export function not(filter: Filter): Filter {
  if (filter.kind === "constant") return filter.value ? NEVER : ALWAYS;
  return filter.kind === "not" ? filter.filter : { kind: "not", filter };
}

export function isNull(term: Term): Filter {
  return term.nullable ? { kind: "null", term } : NEVER;
}

export function columnTerm(column: Column): Term {
  return { kind: "column", column, storage: column.storage, nullable: !column.required };
}

/** A column as it is spelled. An older database may hold two spellings of one key, which are then two rows. */
export function spelledTerm(column: Column): Term {
  const { storage, required } = column;
  return formOf(column)
    ? { kind: "column", column, storage, nullable: !required, spelled: true }
    : columnTerm(column);
}

/** Each column holds its operand. It is for keys as they are stored, unless `termOf` says otherwise. */
export function equals(
  columns: readonly Column[],
  operandAt: (index: number) => Operand,
  termOf = spelledTerm,
): Filter {
  return and(
    columns.map((column, index) => ({
      kind: "test",
      term: termOf(column),
      test: "eq",
      operand: operandAt(index),
    })),
  );
}

function combine(kind: "and" | "or", parts: readonly Filter[], neutral: Filter, decisive: Filter): Filter {
  const filters = parts.flatMap((part) =>
    part === neutral ? [] : part.kind === kind ? part.filters : [part],
  );
  if (filters.includes(decisive)) return decisive;
  return filters.length > 1 ? { kind, filters } : (filters[0] ?? neutral);
}
