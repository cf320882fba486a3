import { annotationOf, placeOf, textOf, textsOf } from "../annotation.ts";
import { labelOf, type Compilation } from "../compilation.ts";
import { didYouMean } from "../did-you-mean.ts";
import { draft } from "../draft.ts";
import type { Column, Link, LinkSide, Reference, StoredType } from "../model.ts";
import { listed } from "../report.ts";
import { NameSpace } from "./name-space.ts";
import type { Pair, Side } from "./pair-fields.ts";
import { copyOfKey, type References } from "./references.ts";

interface LinkTable {
  readonly table: string;
  readonly columns: readonly [readonly Column[], readonly Column[]];
  readonly through?: StoredType;
}

/** Gives a many-to-many its table: one of its own, or that of the type that it goes through. */
export function addLink(
  pair: Pair,
  tables: NameSpace,
  references: References,
  compilation: Compilation,
): void {
  const [side, other] = pair;
  const goesThrough = pair.some((each) => each && throughName(each, compilation) !== undefined);
  const found = goesThrough
    ? throughTable(pair, references, compilation)
    : ownTable(pair, tables, compilation);
  if (!found) return;

  const { table, columns, through } = found;
  const near: LinkSide = { type: side.owner, columns: columns[0], field: side.field };
  const far: LinkSide = { type: side.target, columns: columns[1], field: other?.field };
  const deletes = (each?: Side): boolean =>
    !!each && compilation.sourceOf(each.field).layout.deletesTargets === true;
  const cascades = deletes(side) || deletes(other) ? ([deletes(side), deletes(other)] as const) : undefined;
  const relation: Link = { kind: "link", table, sides: [near, far], through, cascades };

  compilation.model.relations.push(relation);
  for (const type of new Set([near.type, far.type])) draft(type).links.push(relation);
  draft(side.field).ends.push({ kind: "linked", target: far.type, relation, near, far });
  if (other)
    draft(other.field).ends.push({ kind: "linked", target: near.type, relation, near: far, far: near });
}

function ownTable(pair: Pair, tables: NameSpace, compilation: Compilation): LinkTable {
  const [{ field, owner, target }] = pair;
  const stated = textOf(annotationOf(compilation.sourceOf(field), "db"), "name");
  const wanted =
    (stated ?? `_${owner.name}_${field.name}`) + (field.target === target ? "" : `_${target.name}`);
  const table = tables.claim(wanted);
  if (stated !== undefined && table !== wanted) {
    compilation.report.error(field.place, `The table \`${wanted}\` is taken. Give \`@db\` another name.`);
  }

  const [near, far] = statedColumns(pair, compilation) ?? ["source", "target"];
  const names = new NameSpace();
  const columns = (type: StoredType, name: string): Column[] =>
    copyOfKey(type.key.columns, table, name, true).map((column) => ({
      ...column,
      name: names.claim(column.name),
    }));
  return { table, columns: [columns(owner, near), columns(target, far)] };
}

function throughTable(pair: Pair, references: References, compilation: Compilation): LinkTable | undefined {
  const { model, report } = compilation;
  const [{ owner, target }] = pair;
  const declared = [...owner.fields.values()];
  const naming = pair
    .filter((side): side is Side => side !== undefined && throughName(side, compilation) !== undefined)
    .sort((a, b) => declared.indexOf(a.field) - declared.indexOf(b.field));
  const names = new Set(naming.map((side) => throughName(side, compilation)!));
  const name = throughName(naming[0]!, compilation)!;
  const place = placeOf(annotationOf(compilation.sourceOf(naming[0]!.field), "relation")!, "through");
  const through = model.types.get(name);

  if (names.size > 1) {
    report.error(place, `The two sides go through different types, ${listed(names)}. Name one.`);
    return undefined;
  }
  if (!through) {
    report.error(
      place,
      `\`through\` names a stored type, and \`${name}\` is none.${didYouMean(name, model.types.keys())}`,
    );
    return undefined;
  }

  const stated = statedColumns(pair, compilation);
  const byColumn = (to: StoredType, column: string): Reference =>
    through.references.find(
      (each) => each.to === to && each.columns[0]?.name.toLowerCase() === column.toLowerCase(),
    ) ?? references.add({ from: through, to, column, onDelete: "CASCADE" });
  const [near, far] = stated
    ? [byColumn(owner, stated[0]), byColumn(target, stated[1])]
    : endsIn(through, pair, naming[0]!);
  if (!near || !far) {
    const needs =
      owner === target
        ? `two to-one fields to \`${owner.name}\``
        : `one to-one field to \`${owner.name}\` and one to \`${target.name}\``;
    report.error(
      place,
      `To hold the links of \`${labelOf(naming[0]!.field)}\`, \`${name}\` needs exactly ${needs}.`,
    );
    return undefined;
  }
  return { table: through.table, columns: [near.columns, far.columns], through };
}

/** The references of a link's type to the pair's owner and to its target. */
function endsIn(through: StoredType, [side]: Pair, naming: Side): (Reference | undefined)[] {
  const order = [...through.fields.values()];
  const pointingAt = (type: StoredType): Reference[] => {
    const all = through.references
      .filter(({ to, field }) => to === type && field && !field.managed)
      .sort((a, b) => order.indexOf(a.field!) - order.indexOf(b.field!));
    // An optional field beside the required ones is the link's own data, such as who approved it.
    const required = all.filter(({ field }) => field!.required);
    return required.length === (side.owner === side.target ? 2 : 1) ? required : all;
  };

  const [owners, targets] = [pointingAt(side.owner), pointingAt(side.target)];
  if (side.owner !== side.target)
    return owners.length === 1 && targets.length === 1 ? [owners[0], targets[0]] : [];
  if (owners.length !== 2) return [];
  // Between rows of one type, the first field to say `through` leads from the first to-one to the second.
  return naming === side ? owners : owners.reverse();
}

function throughName({ field }: Side, compilation: Compilation): string | undefined {
  return textOf(annotationOf(compilation.sourceOf(field), "relation"), "through");
}

function statedColumns([side, other]: Pair, compilation: Compilation): readonly [string, string] | undefined {
  function stated({ field }: Side): readonly [string, string] | undefined {
    const source = compilation.sourceOf(field);
    const relation = annotationOf(source, "relation");
    if (!relation?.arguments.has("columns")) return source.layout.linkColumns;
    const [near, far, ...rest] = textsOf(relation, "columns");
    if (near && far && rest.length === 0) return [near, far];
    compilation.report.error(
      placeOf(relation, "columns"),
      "`columns` names two: the link table's for this type, then for the other.",
    );
    return undefined;
  }
  const theirs = other && stated(other);
  return stated(side) ?? (theirs && [theirs[1], theirs[0]]);
}
