import { annotationOf, isMarked, mark, textOf } from "../annotation.ts";
import {
  objectsOf,
  shapeOf,
  typeNameOf,
  type Declarations,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../declarations.ts";

interface Side {
  readonly owner: TypeDeclaration;
  readonly field: FieldDeclaration;
}

/** Makes a relation field a relation of its own, which inference pairs with no other. */
export function keepApart(owner: TypeDeclaration, field: FieldDeclaration): void {
  mark(field, "relation", field.place, { name: `${owner.name}.${field.name}` });
}

/**
 * Keeps apart the fields that nothing pairs: all of them, or only those that inference would refuse. The second
 * leaves every schema that loads as it is.
 */
export function keepUnpairedApart(declarations: Declarations, which: "all" | "ambiguous"): void {
  const between = new Map<string, Side[]>();
  const objects = objectsOf(declarations).filter((type) => !isMarked(type, "embedded"));
  const names = new Set(objects.map(({ name }) => name));
  for (const owner of objects) {
    for (const field of owner.fields) {
      if (
        !names.has(typeNameOf(field)) ||
        isMarked(field, "relation", "resolver") ||
        isInverse(field, objects)
      )
        continue;
      const types = [owner.name, typeNameOf(field)].sort().join(" ");
      between.set(types, [...(between.get(types) ?? []), { owner, field }]);
    }
  }
  for (const sides of between.values())
    if (which === "all" || isAmbiguous(sides)) for (const { owner, field } of sides) keepApart(owner, field);
}

function isInverse(field: FieldDeclaration, objects: readonly TypeDeclaration[]): boolean {
  const target = objects.find(({ name }) => name === typeNameOf(field))!;
  return target.fields.some((each) => textOf(annotationOf(each, "relation"), "inverse") === field.name);
}

function isAmbiguous(sides: readonly Side[]): boolean {
  const isReflexive = sides[0]!.owner.name === typeNameOf(sides[0]!.field);
  const kinds = new Set(sides.map(({ owner, field }) => (isReflexive ? shapeOf(field.type).list : owner)));
  return sides.length > 2 && kinds.size > 1;
}
