import type { Direction, RelationField } from "../../schema/model.ts";
import type { Entries } from "../base/is-object.ts";
import type { Operand } from "./bindings.ts";
import { cursorValues, orderMark } from "./cursor.ts";
import { reversed } from "./direction.ts";
import { canSeek, runsBeyond } from "./keyset.ts";
import { operandOf } from "./late-values.ts";
import { and, not, or } from "./logic.ts";
import { constant, NULL } from "./outputs.ts";
import type { Filter, Output, Rows, Source } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { callerView, mustAllow, visibleRows } from "./visible-rows.ts";
import type { SelectRow } from "./select-row.ts";
import { countOperand, orderedRows, type Origin } from "./rows.ts";
import { itemSlot, selectObject, type Slot } from "./slot.ts";
import { countTerm } from "./summary.ts";

const ONE: Operand<number> = () => 1;

/** A connection, by the Relay spec. `field` is the relation, where there is one. */
export function planPage(
  planning: Planning,
  origin: Origin,
  args: Entries,
  slot: Slot,
  selectRow: SelectRow,
  field?: RelationField,
): Output {
  const all = orderedRows(planning, origin, args);
  const { sources, directions } = all;
  const backwards = directions.map(reversed);
  const mark = orderMark(origin.declared.name, sources[0]!.order, directions);

  const [first, last] = [countOperand(args, "first"), countOperand(args, "last")];
  const after = runsFrom(planning, sources, directions, mark, args, "after");
  const before = runsFrom(planning, sources, backwards, mark, args, "before");
  const [start, stop] = last && !first ? [before, after] : [after, before];
  const between = sources.map((source, index) => bounded(source, start?.[index], stop?.[index]));
  const page: Rows = { sources: between, directions, limit: first, last };

  function cursor({ type, order }: Source): Output {
    // A cursor holds the key.
    type.key.fields.forEach(callerView(planning).mustRead);
    // The rows of several types are selected before they are put in order.
    const values = order.map((term, index): Output =>
      sources.length > 1 ? { kind: "value", term } : { kind: "position", index, term },
    );
    return { kind: "opaque", output: { kind: "array", items: [constant(mark), ...values] } };
  }
  const firstCursor = (rows: Rows): Output => ({
    kind: "first",
    rows,
    outputs: sources.map(cursor),
    otherwise: NULL,
  });

  /** More rows than the page holds lie between the cursors. With no count, some lie past the cursor that ends it. */
  function hasMore(
    count: Operand<number> | undefined,
    inOrder: readonly Direction[],
    end: Filter[][] | undefined,
  ): Output {
    const exists = (rows: Rows): Output => ({
      kind: "first",
      rows,
      outputs: sources.map(() => constant(true)),
      otherwise: constant(false),
    });
    if (count) return exists({ sources: between, directions: inOrder, limit: ONE, offset: count });
    if (!end) return constant(false);
    const outside = sources.map((source, index) => ({
      ...source,
      filter: and([source.filter, not(or(end[index]!))]),
    }));
    return exists({ sources: outside, directions: inOrder.map(reversed), limit: ONE });
  }

  const pageInfo: Record<string, () => Output> = {
    hasNextPage: () => hasMore(first, directions, before),
    hasPreviousPage: () => hasMore(last, backwards, after),
    startCursor: () => firstCursor(page),
    endCursor: () => firstCursor({ ...page, last: (bindings) => Math.min(last?.(bindings) ?? 1, 1) }),
  };

  const edge = (source: Source, edgeSlot: Slot): Output =>
    selectObject(planning, edgeSlot, ({ name, slot: inner }) => {
      if (name === "cursor") return cursor(source);
      return name === "node"
        ? selectRow(planning, source.type, inner)
        : planLink(planning, field!, inner, selectRow);
    });

  planning.large = true;
  return selectObject(planning, slot, ({ name, slot: inner }) => {
    if (name === "totalCount") return { kind: "value", term: countTerm(all) };
    if (name === "pageInfo") return selectObject(planning, inner, (info) => pageInfo[info.name]!());
    return {
      kind: "list",
      rows: page,
      outputs: sources.map((source) =>
        name === "nodes" ? selectRow(planning, source.type, itemSlot(inner)) : edge(source, itemSlot(inner)),
      ),
    };
  });
}

/** For each source, the rows beyond a cursor. */
function runsFrom(
  planning: Planning,
  sources: readonly Source[],
  directions: readonly Direction[],
  mark: string,
  args: Entries,
  argument: string,
): Filter[][] | undefined {
  if (args[argument] === null || args[argument] === undefined) return undefined;
  const cursor = operandOf<string>(args[argument]);
  const terms = sources[0]!.order.map((term, index) => ({
    ...term,
    nullable: sources.some(({ order }) => order[index]!.nullable),
  }));
  let latest: { text: string; values: unknown[] } | undefined;
  const values: Operand<unknown[]> = (bindings) => {
    const text = cursor(bindings);
    if (latest?.text !== text) latest = { text, values: cursorValues(text, mark, terms, argument) };
    return latest.values;
  };
  const position = terms.map((_, index): Operand | null =>
    planning.assume((bindings) => values(bindings)[index] === null)
      ? null
      : (bindings) => values(bindings)[index],
  );
  return sources.map(({ order }) => runsBeyond(order, directions, position));
}

/** The rows between two cursors. The page is counted from the side of `start`. */
function bounded(source: Source, start: Filter[] | undefined, end: Filter[] | undefined): Source {
  const seeking = start !== undefined && start.length > 1 && canSeek(source);
  const bounds = [seeking ? undefined : start, end].flatMap((runs) => (runs ? [or(runs)] : []));
  return { ...source, filter: and([source.filter, ...bounds]), runs: seeking ? start : undefined };
}

/** The row of a `through` type that joins the page's owner to the edge's node. */
function planLink(planning: Planning, field: RelationField, slot: Slot, selectRow: SelectRow): Output {
  const end = field.ends[0]!;
  if (end.kind !== "linked" || !end.relation.through) return NULL;
  const { through } = end.relation;
  mustAllow(planning, through, "READ");
  const [join, outerJoin] = [end.far, end.near].map(({ type, columns }) => ({
    outer: type.key.columns,
    inner: columns,
    fansOut: false,
    converges: false,
  }));
  const source = { type: through, filter: visibleRows(planning, through), order: [], join, outerJoin };
  return {
    kind: "first",
    rows: { sources: [source], directions: [] },
    outputs: [selectRow(planning, through, slot)],
    otherwise: NULL,
  };
}
