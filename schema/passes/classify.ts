import { isMarked } from "../annotation.ts";
import { builtInDirectives } from "../built-in-directives.ts";
import type { Role } from "../compilation.ts";
import {
  keyFieldsOf,
  objectsOf,
  shapeOf,
  typeNameOf,
  type Declarations,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../declarations.ts";
import type { Report } from "../report.ts";

/** Decides which types get a table, which are kept inside a row, and which only hooks return. */
export function classify(declarations: Declarations, report: Report): Map<TypeDeclaration, Role> {
  const graph = new TypeGraph(declarations);
  const objects = objectsOf(declarations);
  const answered = answeredObjects(declarations, graph);
  const hasModels = objects.some((type) => isMarked(type, "model"));
  const roles = new Map<TypeDeclaration, Role>();

  for (const type of objects) {
    const implied = hasModels && !isMarked(type, "model") && keyFieldsOf(type).length === 0;
    const embedded = implied || isMarked(type, "embedded");
    roles.set(type, answered.has(type) ? "answered" : embedded ? "embedded" : "stored");
  }
  storeThoseWithToMany(roles, graph, report);

  const kept = objects.filter((type) => !answered.has(type));
  const abstracts = new Set(
    kept.flatMap((type) => [...graph.targets(storedFields(type)), ...graph.interfaces(type)]),
  );
  for (const type of abstracts) {
    if (type.kind === "interface")
      for (const next of [...graph.targets(storedFields(type)), ...graph.interfaces(type)])
        abstracts.add(next);
  }
  for (const type of declarations.types.values()) {
    if (type.kind !== "interface" && type.kind !== "union") continue;
    const ofStored =
      type.kind === "union" && graph.members(type).every((each) => roles.get(each) === "stored");
    roles.set(type, ofStored || abstracts.has(type) ? "abstract" : "answered");
  }
  return roles;
}

/** Types without a key that hooks' fields lead to, and that no stored field does. */
function answeredObjects(declarations: Declarations, graph: TypeGraph): Set<TypeDeclaration> {
  const objects = objectsOf(declarations);
  const isPlain = (type: TypeDeclaration): boolean =>
    keyFieldsOf(type).length === 0 &&
    !type.annotations.some(({ name, isNamesake }) => builtInDirectives.has(name) && !isNamesake);

  const hookFields = [
    ...[...declarations.roots.keys()].flatMap(({ fields }) => fields),
    ...objects.flatMap(({ fields }) => fields.filter((field) => isMarked(field, "resolver"))),
  ];
  const answered = new Set(graph.objects(hookFields).filter(isPlain));
  for (const type of answered)
    for (const next of graph.objects(type.fields)) if (isPlain(next)) answered.add(next);

  const kept = new Set(objects.filter((type) => !answered.has(type)));
  for (const type of kept) {
    for (const next of graph.objects(storedFields(type))) if (answered.delete(next)) kept.add(next);
  }
  return answered;
}

/** JSON inside a row cannot hold a to-many, so a type that nothing marks as embedded gets a table after all. */
function storeThoseWithToMany(roles: Map<TypeDeclaration, Role>, graph: TypeGraph, report: Report): void {
  const isToMany = (field: FieldDeclaration): boolean =>
    shapeOf(field.type).list && graph.objects([field]).some((target) => roles.get(target) === "stored");

  for (let changed = true; changed;) {
    changed = false;
    for (const [type, role] of roles) {
      const toMany = role === "embedded" && !isMarked(type, "embedded") && storedFields(type).find(isToMany);
      if (!toMany) continue;
      report.warn(
        type.place,
        `\`${type.name}\` gets a table and a key, since an embedded type cannot hold the to-many \`${toMany.name}\`. Mark it \`@model\` to say so.`,
      );
      roles.set(type, "stored");
      changed = true;
    }
  }
}

function storedFields(type: TypeDeclaration): FieldDeclaration[] {
  return type.fields.filter((field) => !isMarked(field, "resolver"));
}

class TypeGraph {
  readonly #declarations: Declarations;
  readonly #implementations = new Map<TypeDeclaration, TypeDeclaration[]>();

  constructor(declarations: Declarations) {
    this.#declarations = declarations;
    for (const type of objectsOf(declarations)) {
      for (const each of this.interfaces(type)) {
        if (!this.#implementations.get(each)?.push(type)) this.#implementations.set(each, [type]);
      }
    }
  }

  interfaces(type: TypeDeclaration): TypeDeclaration[] {
    return this.#named(type.interfaces.map(({ name }) => name.value));
  }

  targets(fields: readonly FieldDeclaration[]): TypeDeclaration[] {
    return this.#named(fields.map(typeNameOf));
  }

  members(type: TypeDeclaration): TypeDeclaration[] {
    if (type.kind === "object") return [type];
    return this.#implementations.get(type) ?? this.#named(type.members.map(({ name }) => name.value));
  }

  /** The object types that the fields may hold. */
  objects(fields: readonly FieldDeclaration[]): TypeDeclaration[] {
    return this.targets(fields).flatMap((type) => this.members(type));
  }

  #named(names: readonly string[]): TypeDeclaration[] {
    const { types, roots } = this.#declarations;
    return names.flatMap((name) => types.get(name) ?? []).filter((type) => !roots.has(type));
  }
}
