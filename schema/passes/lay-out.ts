import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import { draft } from "../draft.ts";
import type { Column, Reference, StoredType } from "../model.ts";
import { addLink } from "./links.ts";
import type { NameSpace } from "./name-space.ts";
import { targetsOf, type Pair } from "./pair-fields.ts";
import { columnsOf, comesFirst, References, type Wanted } from "./references.ts";
import { addReadOnlyJoin, referenceFor, statedJoinOf, type StatedJoin } from "./stated-joins.ts";

/** Gives every relation its columns or its link table. No name depends on the order of declarations. */
export function layOut(pairs: readonly Pair[], tables: NameSpace, compilation: Compilation): void {
  const { model } = compilation;
  const label = ([{ field, target }]: Pair): string => `${labelOf(field)} ${target.name}`;
  const ordered = pairs
    .map(([a, b]): Pair => (b && comesFirst(b, a, compilation) ? [b, a] : b ? [a, b] : [a]))
    .sort((a, b) => (label(a) < label(b) ? -1 : 1));

  const wanted: Wanted[] = [];
  const links: Pair[] = [];
  const joins: StatedJoin[] = [];
  for (const pair of ordered) {
    const [{ field, owner, target }, other] = pair;
    const { targetColumn, targetOnDelete } = compilation.sourceOf(field).layout;
    const join = statedJoinOf(pair, compilation);
    const stated = join && referenceFor(join);
    if (stated) wanted.push(stated);
    else if (join) joins.push(join);
    else if (!other && targetColumn !== undefined)
      wanted.push({
        from: target,
        to: owner,
        inverse: field,
        column: targetColumn,
        onDelete: targetOnDelete,
      });
    else if (field.list) links.push(pair);
    else wanted.push({ from: owner, to: target, field, inverse: other?.field });
  }

  const references = new References(compilation);
  references.addAll(wanted);
  for (const pair of links) addLink(pair, tables, references, compilation);
  for (const join of joins) addReadOnlyJoin(join, compilation);

  for (const type of model.embedded.values()) {
    for (const field of storedFieldsOf(type)) {
      if (field.kind === "relation" && field.target.kind === "stored")
        references.addEmbedded(type, field, field.target);
    }
  }
  for (const type of model.types.values()) {
    for (const field of storedFieldsOf(type)) {
      if (field.kind !== "relation" || field.ends.length < 2) continue;
      const targets = targetsOf(field);
      draft(field).ends.sort((a, b) => targets.indexOf(a.target) - targets.indexOf(b.target));
    }
    listColumns(type, references);
    releaseContested(type);
  }
}

function listColumns(type: StoredType, references: References): void {
  const columns = storedFieldsOf(type).flatMap((field) => {
    if (field.kind !== "value" || field.type.kind !== "scalar" || !field.type.file) return columnsOf(field);
    const name = references.claim(type, `${field.column.name}_bytes`);
    const bytes: Column = { table: type.table, name, storage: "blob", required: false };
    draft(field).bytes = bytes;
    return [field.column, bytes];
  });
  draft(type).columns = [...new Set([...columns, ...type.references.flatMap((each) => each.columns)])];
}

/** A column that two relations claim cannot be a foreign key of both, and neither may clear it. */
function releaseContested({ references }: StoredType): void {
  const claims = new Map<Column | undefined, Reference>();
  for (const reference of references) {
    const rival = reference.columns.length === 1 ? claims.get(reference.columns[0]) : undefined;
    claims.set(reference.columns[0], reference);
    if (!rival) continue;
    for (const each of [rival, reference]) {
      draft(each).constrained = false;
      draft(each).onDelete = "NO_ACTION";
    }
  }
}
