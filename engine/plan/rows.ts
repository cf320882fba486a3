import type { AbstractType, Column, Composite, RelationField, StoredType } from "../../schema/model.ts";
import type { Entries } from "../base/is-object.ts";
import type { Operand } from "./bindings.ts";
import { badInput } from "../base/engine-error.ts";
import { searchTerms } from "../base/search-words.ts";
import { planFilter, subjectOf } from "./filter.ts";
import { joinOf } from "./join.ts";
import { operandOf } from "./late-values.ts";
import { ALWAYS, and, columnTerm } from "./logic.ts";
import { orderStep, tieBreakers, type Step } from "./order.ts";
import { typeNameTerm } from "./outputs.ts";
import type { Filter, Join, Rows, Source, Term } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { callerView, deletedAtEnd, forbidden, showsLink, visibleRows, type Deleted } from "./visible-rows.ts";
import { searchIsFilter } from "../api/sudograph.ts";

const RANK: Term = { kind: "rank", storage: "real", nullable: false };
const DISTANCE: Term = { kind: "distance", storage: "integer", nullable: false };

/** Where rows come from: a whole type, or a relation of the row at hand. */
export interface Origin {
  readonly declared: StoredType | AbstractType;
  readonly tables: readonly {
    readonly type: StoredType;
    readonly join?: Join;
    readonly deleted?: Deleted; /** The rows whose link to the row at hand the caller may read. */
    readonly shown?: Filter;
  }[];
}

export function rootOrigin(declared: StoredType | AbstractType): Origin {
  const types =
    declared.kind === "stored" ? [declared] : declared.members.filter(({ operations }) => operations.read);
  return { declared, tables: types.map((type) => ({ type })) };
}

export function relationOrigin(planning: Planning, field: RelationField, base?: Column): Origin {
  return {
    declared: field.target,
    tables: field.ends.map((end) => ({
      type: end.target,
      join: joinOf(end, callerView(planning), base),
      deleted: deletedAtEnd(planning, field, end),
      shown: showsLink(planning, end),
    })),
  };
}

/** The rows reached by following a relation from a type to itself once or more. */
export function deepOrigin(planning: Planning, field: RelationField, args: Entries): Origin {
  // A path reads the field of every row on it.
  callerView(planning).mustRead(field);
  const { declared, tables } = relationOrigin(planning, field);
  const { type, join, deleted, shown } = tables[0]!;
  const wanted = (args.deleted ?? deleted) as Deleted | undefined;
  const through = and([visibleRows(planning, type, wanted === "ONLY" ? "INCLUDE" : wanted), shown!]);
  const deep = { through, depth: countOperand(args, "depth") };
  return { declared, tables: [{ type, join: { ...join!, deep }, deleted }] };
}

/** The rows that `input`, `search` and `deleted` choose, in no order. */
export function chosenRows(planning: Planning, { declared, tables }: Origin, args: Entries): Rows {
  const view = callerView(planning);
  const readable = tables.filter(({ type }) => planning.caller.may(type, "READ"));
  if (readable.length === 0) throw forbidden("READ", declared.name);

  const sources = readable.map(({ type, join, deleted, shown = ALWAYS }): Source => {
    const isFilter = searchIsFilter(planning.api.model, declared);
    const search = isFilter ? undefined : searchWords(planning, type, args.search);
    const wanted = (args.deleted ?? deleted) as Deleted | undefined;
    const filter = and([
      // A path holds only rows that the caller can see.
      join?.deep && wanted !== "ONLY" ? ALWAYS : visibleRows(planning, type, wanted),
      shown,
      planFilter(view, subjectOf(type, declared), args.input),
      isFilter ? planFilter(view, subjectOf(type, declared), args.search) : ALWAYS,
    ]);
    return { type, filter, order: [], join, search };
  });
  return { sources, directions: [] };
}

/** The rows that all the arguments of a list choose, in order. */
export function orderedRows(planning: Planning, origin: Origin, args: Entries): Rows {
  const { sources } = chosenRows(planning, origin, args);
  const orders = sources.map((source) => {
    const steps = chosenOrder(planning, source, origin.declared, args.order);
    return [
      ...steps,
      ...(origin.declared.kind === "stored"
        ? tieBreakers(source.type, steps)
        : mixedTieBreakers(source, sources)),
    ];
  });
  return {
    sources: sources.map((source, index) => ({ ...source, order: orders[index]!.map(([term]) => term) })),
    directions: orders[0]!.map(([, direction]) => direction),
    limit: countOperand(args, "limit"),
    offset: countOperand(args, "offset"),
  };
}

export function countOperand(args: Entries, name: string): Operand<number> | undefined {
  if (args[name] === null || args[name] === undefined) return undefined;
  const read = operandOf<number>(args[name]);
  return (bindings) => {
    const count = read(bindings);
    if (count < 0) throw badInput(`\`${name}\` cannot be negative, but is ${count}.`);
    return count;
  };
}

function chosenOrder(
  planning: Planning,
  { type, search, join }: Source,
  declared: Composite,
  order: unknown,
): Step[] {
  const items = (order ?? []) as unknown[];
  if (items.length > 0)
    return items.map((item) => orderStep(callerView(planning), subjectOf(type, declared), item));
  const nearest: Step[] = join?.deep ? [[DISTANCE, "ASC"]] : [];
  if (search) return [[RANK, "ASC"], ...nearest];
  if (join?.deep) return nearest;
  // A default order by a field that the caller may not read would give its values away.
  const usable =
    declared === type &&
    type.order.every(
      ({ field }) => planning.caller.rulesFor(field, "READ")?.some(({ where }) => !where) ?? true,
    );
  return usable ? type.order.map(({ field, direction }) => [columnTerm(field.column), direction]) : [];
}

/** Across types, the key comes first where all have the same kind of key, and otherwise the type's name. */
function mixedTieBreakers(source: Source, sources: readonly Source[]): Step[] {
  const kindOfKey = ({ type }: Source): string =>
    type.key.columns.map(({ storage, form }) => form ?? storage).join();
  const name = typeNameTerm(source.type);
  if (sources.every((other) => kindOfKey(other) === kindOfKey(source)))
    return [...tieBreakers(source.type, []), [name, "ASC"]];

  const keys = sources.flatMap(({ type }) =>
    type.key.columns.map((column): Step => [
      type === source.type ? columnTerm(column) : { kind: "null", storage: column.storage, nullable: true },
      "ASC",
    ]),
  );
  return [[name, "ASC"], ...keys];
}

/** A search with no words in it asks for nothing, so every row has it. */
function searchWords(planning: Planning, type: StoredType, search: unknown): Operand<string[]> | undefined {
  if (search === null || search === undefined) return undefined;
  type.searched.forEach(callerView(planning).mustRead);
  const text = operandOf<string>(search);
  const words: Operand<string[]> = (bindings) => searchTerms(text(bindings));
  return planning.assume((bindings) => words(bindings).length > 0) ? words : undefined;
}
