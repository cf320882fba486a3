import type { Column, End, Link, StoredType } from "../../schema/model.ts";
import { ALWAYS, and } from "./logic.ts";
import type { Filter, Join } from "./plan.ts";

/** A column of an embedded type, as it lies within the column that holds the object. */
export function within(base: Column | undefined, column: Column): Column {
  if (!base) return column;
  return {
    ...column,
    table: base.table,
    name: base.name,
    required: false,
    path: [...(base.path ?? []), ...(column.path ?? [column.name])],
  };
}

/** The column in which a table of a list's items has each item. */
export const ITEM: Column = { table: "", name: "value", storage: "json", required: false };

/** What a join needs to know about the tables that it passes through. */
export interface LinkReach {
  /** Which rows of a stored type exist for the reader. */
  visible(type: StoredType): Filter;
  /** Of the rows that are a relation's links, those whose two ends the reader may read. Left out, all are. */
  links?(relation: Link): Filter;
  touch(table: string): void;
}

export function joinOf(end: End, reach: LinkReach, base?: Column): Join {
  switch (end.kind) {
    case "holds": {
      const outer = end.relation.columns.map((column) => within(base, column));
      return { outer, inner: end.target.key.columns, fansOut: false, converges: !end.relation.oneToOne };
    }
    case "held":
      return {
        outer: end.relation.matches ?? end.relation.to.key.columns,
        inner: end.relation.columns,
        fansOut: !end.relation.oneToOne,
        converges: end.relation.matches !== undefined,
      };
    case "linked": {
      const { table, through } = end.relation;
      reach.touch(table);
      const link = {
        table,
        near: end.near.columns,
        far: end.far.columns,
        filter: through ? and([reach.visible(through), reach.links?.(end.relation) ?? ALWAYS]) : ALWAYS,
      };
      return {
        outer: end.near.type.key.columns,
        inner: end.target.key.columns,
        link,
        fansOut: true,
        converges: true,
      };
    }
  }
}
