import type {
  Column,
  End,
  Link,
  LinkSide,
  Model,
  Reference,
  RelationField,
  StoredField,
  StoredType,
} from "./model.ts";

/** The field on the other side of a relation, if there is one. */
export function oppositeField(end: End): RelationField | undefined {
  if (end.kind === "linked") return end.far.field;
  return end.kind === "holds" ? end.relation.inverse : end.relation.field;
}

/** The columns that a field has in its own type's table. */
export function columnsOf(field: StoredField): readonly Column[] {
  if (field.kind === "value") return [field.column];
  return field.ends.flatMap((end) => (end.kind === "holds" ? end.relation.columns : []));
}

export function holdingEnd(relation: Reference): End {
  return { kind: "holds", target: relation.to, relation };
}

export function heldEnd(relation: Reference): End {
  return { kind: "held", target: relation.from as StoredType, relation };
}

/** A link as a type sees it: twice, where the type is on both sides. */
export function linkedEnds(relation: Link, type: StoredType): Extract<End, { kind: "linked" }>[] {
  const [a, b] = relation.sides;
  return [
    { near: a, far: b },
    { near: b, far: a },
  ]
    .filter(({ near }) => near.type === type)
    .map(({ near, far }) => ({ kind: "linked", target: far.type, relation, near, far }));
}

/** Whether no caller may write a field, as with `@readOnly`, `@hidden` and `@createdBy`. */
export function isClosed({ visible }: StoredField): boolean {
  return !visible.create && !visible.update;
}

/** Whether some callers may be kept from reading a field. */
export function isGuarded({ rules, visible }: StoredField): boolean {
  return rules.length > 0 || !visible.result;
}

/** Whether a relation joins on something other than a key, so that only its value fields can be written. */
export function onlyReads({ ends }: RelationField): boolean {
  return ends.some((end) => end.kind === "held" && end.relation.matches !== undefined);
}

/** The to-ones by which the rows of a `through` type point at the two sides of their link. */
export function fieldsOfLink({ through, sides }: Link): RelationField[] {
  const references = through?.references.filter(({ columns }) =>
    sides.some((side) => side.columns[0] === columns[0]),
  );
  return references?.flatMap(({ field }) => field ?? []) ?? [];
}

/** Each group of columns that holds the key of a type: those of references, and both sides of links. */
export function keyCopies({ relations }: Model): Pick<LinkSide, "type" | "columns">[] {
  return relations.flatMap((relation) =>
    relation.kind === "link" ? relation.sides : [{ type: relation.to, columns: relation.columns }],
  );
}
