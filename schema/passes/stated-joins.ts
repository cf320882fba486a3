import { annotationOf, flagOf, placeOf, textsOf } from "../annotation.ts";
import { labelOf, type Compilation } from "../compilation.ts";
import { draft } from "../draft.ts";
import type { Column, Reference, StoredField, StoredType } from "../model.ts";
import { listed } from "../report.ts";
import type { Pair, Side } from "./pair-fields.ts";
import type { Wanted } from "./references.ts";

/** `@relation(fields:, references:)`: the rows of `side` are those whose `theirs` equal the owner's `own`. */
export interface StatedJoin {
  readonly side: Side;
  readonly other: Side | undefined;
  readonly own: readonly StoredField[];
  readonly theirs: readonly StoredField[];
  readonly constrained: boolean;
}

/** What one of a pair's sides states, if any does. A fault in it is reported, and gives nothing. */
export function statedJoinOf(pair: Pair, compilation: Compilation): StatedJoin | undefined {
  const relationOf = ({ field }: Side) => annotationOf(compilation.sourceOf(field), "relation");
  const states = (each: Side | undefined): boolean =>
    each !== undefined && ["fields", "references"].some((name) => relationOf(each)?.arguments.has(name));
  const side = pair.find(states);
  if (!side) return undefined;

  const relation = relationOf(side)!;
  const named = (type: StoredType, argument: string): (StoredField | undefined)[] =>
    relation.arguments.has(argument)
      ? textsOf(relation, argument).map((name) =>
          compilation.storedField(type, name, placeOf(relation, argument)),
        )
      : [...type.key.fields];
  const [own, theirs] = [named(side.owner, "fields"), named(side.target, "references")];
  if ([...own, ...theirs].includes(undefined)) return undefined;
  if (own.length !== theirs.length || own.length === 0) {
    compilation.report.error(
      relation.place,
      "`fields` and `references` must name as many fields. Left out, each is its type's key.",
    );
    return undefined;
  }
  const other = pair.find((each) => each !== side);
  return {
    side,
    other,
    own: own as StoredField[],
    theirs: theirs as StoredField[],
    constrained: flagOf(relation, "constraint") ?? true,
  };
}

/** The reference that a join amounts to, where value fields on one side hold the key of the other. */
export function referenceFor({ side, other, own, theirs, constrained }: StatedJoin): Wanted | undefined {
  const holding = (
    fields: readonly StoredField[],
    key: readonly StoredField[],
    type: StoredType,
  ): Column[] | undefined => {
    const parts = type.key.fields.map((part) =>
      part.kind === "value" ? fields[key.indexOf(part)] : undefined,
    );
    const columns = parts.flatMap((part) => (part?.kind === "value" && !part.list ? [part.column] : []));
    return columns.length === key.length && columns.length === parts.length ? columns : undefined;
  };
  if (!constrained || side.field.target.kind !== "stored") return undefined;

  const forwards = side.field.list ? undefined : holding(own, theirs, side.target);
  if (forwards)
    return { from: side.owner, to: side.target, field: side.field, inverse: other?.field, columns: forwards };
  const backwards = other?.field.list ? undefined : holding(theirs, own, side.owner);
  return (
    backwards && {
      from: side.target,
      to: side.owner,
      field: other?.field,
      inverse: side.field,
      columns: backwards,
    }
  );
}

/**
 * Any other join only reads. Each side sees the other as holding its values, so neither has a column of its own, and
 * no table is constrained. It is written through its value fields.
 */
export function addReadOnlyJoin(
  { side, other, own, theirs, constrained }: StatedJoin,
  compilation: Compilation,
): void {
  const { model, report } = compilation;
  const [near, far] = [columnsTowards(own, side.target), columnsTowards(theirs, side.owner)];
  const label = `\`${labelOf(side.field)}\``;
  if (
    near.length !== far.length ||
    near.some(({ storage }, at) => storage === "json" || storage !== far[at]!.storage)
  ) {
    const fields = listed([...own, ...theirs].map(labelOf));
    return report.error(
      side.field.place,
      `${label} cannot join on ${fields}. Give each pair one type, and no list.`,
    );
  }
  if (constrained) {
    report.warn(
      side.field.place,
      `${label} joins on ${listed(theirs.map(labelOf))}, which is not the key, so it is read-only and the engine does not enforce it. Write ${listed(own.map(labelOf))} instead.`,
    );
  }

  const add = ({ field, owner, target }: Side, matches: Column[], columns: Column[]): Reference => {
    const relation: Reference = {
      kind: "reference",
      from: target,
      to: owner,
      columns,
      matches,
      inverse: field,
      oneToOne: false,
      onDelete: "NO_ACTION",
      constrained: false,
    };
    draft(field).ends.push({ kind: "held", target, relation });
    draft(field).visible = { ...field.visible, create: false, update: false, withheld: undefined };
    draft(field).required &&= field.list;
    return relation;
  };
  model.joins.push(add(side, near, far));
  if (other) model.joins.push(add(other, far, near));
}

/** A to-one that may point at several types has columns for each. */
function columnsTowards(fields: readonly StoredField[], type: StoredType): Column[] {
  return fields.flatMap((field) =>
    field.kind === "value"
      ? [field.column]
      : field.ends.flatMap((end) =>
          end.kind === "holds" && end.target === type ? end.relation.columns : [],
        ),
  );
}
