import type { Column, StoredType } from "../../../../schema/model.ts";
import type { Filter, Term } from "../../../plan/plan.ts";
import type { Keys } from "./key-lookups.ts";

// These only choose between sound ways to follow a relation, except `pinnedKeys`, whose answer must be true.

/** How few rows a filter is likely to keep. */
export const Selectivity = { none: 0, range: 1, value: 2, identity: 3 } as const;

/** The column of the table itself that a term is, if it is one. */
export function ownColumn(term: Term): Column | undefined {
  return term.kind === "column" && !term.column.path?.length ? term.column : undefined;
}

export function conjuncts(filter: Filter): readonly Filter[] {
  return filter.kind === "and" ? filter.filters : [filter];
}

/** With `far`, relations count by their own filters. Without, only where they name the row that is pointed at. */
export function selectivityOf(filter: Filter, type: StoredType | undefined, far: boolean): number {
  switch (filter.kind) {
    case "and":
    case "or": {
      const pick = filter.kind === "and" ? Math.max : Math.min;
      return filter.filters.map((part) => selectivityOf(part, type, far)).reduce((a, b) => pick(a, b));
    }
    case "related":
      if (far && !filter.join.deep) return selectivityOf(filter.filter, filter.type, far);
      return pinnedKeys(filter, filter.join.outer) ? Selectivity.identity : Selectivity.none;
    case "test": {
      const column = ownColumn(filter.term);
      if (!column) return Selectivity.none;
      if (filter.test === "eq" || filter.test === "in") return ofEquality(column, type);
      return /^[gl]te?$/.test(filter.test) ? Selectivity.range : Selectivity.none;
    }
    default:
      return Selectivity.none;
  }
}

function ofEquality(column: Column, type: StoredType | undefined): number {
  const groups = type ? [type.key, ...type.uniques, ...type.references] : [];
  if (groups.some(({ columns }) => columns.includes(column))) return Selectivity.identity;
  return column.storage === "boolean" ? Selectivity.range : Selectivity.value;
}

/** The only values that a column can have in the rows that match, where the filter itself says so. */
export function pinnedKeys(filter: Filter, columns: readonly Column[]): Keys | undefined {
  const [column, ...others] = columns;
  // Other storages have several spellings of one value, and a join may tell them apart.
  if (others.length > 0 || column!.form || !["text", "integer", "bigint"].includes(column!.storage))
    return undefined;

  for (const part of conjuncts(filter)) {
    if (part.kind === "test" && !part.ignoreCase && ownColumn(part.term) === column) {
      if (part.test === "eq") return (bindings) => [[part.operand(bindings)]];
      if (part.test === "in")
        return (bindings) => (part.operand(bindings) as unknown[]).map((item) => [item]);
    }
    if (
      part.kind === "related" &&
      !part.join.link &&
      !part.join.deep &&
      sameColumns(part.join.outer, columns)
    ) {
      const keys = pinnedKeys(part.filter, part.join.inner);
      if (keys) return keys;
    }
  }
  return undefined;
}

export function sameColumns(a: readonly Column[], b: readonly Column[]): boolean {
  return a.length === b.length && a.every((column, index) => column === b[index]);
}
