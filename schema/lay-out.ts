import { draft, type Compilation } from "./draft.ts";
import type {
  Column,
  Link,
  LinkSide,
  Model,
  Reference,
  RelationField,
  StoredField,
  StoredType,
} from "./model.ts";
import type { Pair } from "./pair-fields.ts";

/** Gives every relation its columns or its link table, and every table its columns and indexes. */
export function layOut(model: Model, pairs: readonly Pair[], compilation: Compilation): void {
  const holders = new Map<RelationField, RelationField | undefined>();
  const links: Pair[] = [];
  for (const [a, b] of pairs) {
    const [holder, inverse] = b && holdsRather(b, a) ? [b, a] : [a, b];
    if (holder.list) links.push([holder, inverse]);
    else holders.set(holder, inverse);
  }

  function columnsOf(field: StoredField): readonly Column[] {
    if (field.kind === "value") return [field.column];
    if (field.ends.length === 0 && holders.has(field)) addReference(field, holders.get(field));
    return field.ends.flatMap((end) => (end.kind === "holds" ? end.relation.columns : []));
  }

  function copyKey(type: StoredType, table: string, name: string, required: boolean): Column[] {
    const key = type.key.fields.flatMap(columnsOf);
    return key.map(({ name: part, storage }) => ({
      table,
      name: key.length > 1 ? `${name}_${part}` : name,
      storage,
      required,
    }));
  }

  function addReference(field: RelationField, inverse: RelationField | undefined): void {
    const [from, to] = [field.owner, field.target] as [StoredType, StoredType];
    const relation: Reference = {
      kind: "reference",
      from,
      to,
      columns: copyKey(to, from.table, field.name, field.required),
      field,
      inverse,
      oneToOne: inverse?.list === false,
      onDelete: field.required ? "RESTRICT" : "SET_NULL",
      constrained: true,
    };
    draft(model).relations.push(relation);
    draft(from).references.push(relation);
    draft(to).referrers.push(relation);
    draft(field).ends.push({ kind: "holds", target: to, relation });
    if (inverse) draft(inverse).ends.push({ kind: "held", target: from, relation });
  }

  for (const type of model.types.values()) {
    const fields = [...type.fields.values()].filter((field) => field.kind !== "resolved");
    const group = (members: StoredField[]) => ({
      fields: members,
      columns: members.flatMap(columnsOf),
      ignoreCase: false,
    });
    const groupsOf = (directive: string) => [
      ...fields
        .filter((field) => compilation.uses(field, directive).length > 0)
        .map((field) => group([field])),
      ...compilation
        .uses(type, directive)
        .map((use) => group((use.fields as string[]).map((name) => type.fields.get(name) as StoredField))),
    ];
    draft(type).columns = fields.flatMap(columnsOf);
    draft(type.key).columns = type.key.fields.flatMap(columnsOf);
    draft(type).uniques = groupsOf("unique");
    draft(type).indexes = groupsOf("index");
  }

  for (const [field, inverse] of links) {
    const table = `_${field.owner.name}_${field.name}`;
    const side = (type: StoredType, name: string, own?: RelationField): LinkSide => ({
      type,
      columns: copyKey(type, table, name, true),
      field: own,
    });
    const near = side(field.owner as StoredType, "source", field);
    const far = side(field.target as StoredType, "target", inverse);
    const relation: Link = { kind: "link", table, sides: [near, far] };
    draft(model).relations.push(relation);
    for (const type of new Set([near.type, far.type])) draft(type).links.push(relation);
    draft(field).ends.push({ kind: "linked", target: far.type, relation, near, far });
    if (inverse)
      draft(inverse).ends.push({ kind: "linked", target: near.type, relation, near: far, far: near });
  }
}

function holdsRather(a: RelationField, b: RelationField): boolean {
  if (a.list !== b.list) return b.list;
  if (!a.list && a.required !== b.required) return a.required;
  return `${a.owner.name} ${a.name}` < `${b.owner.name} ${b.name}`;
}
