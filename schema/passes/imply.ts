import { annotationOf, annotationsOf, isMarked, mark, textOf, type Annotation } from "../annotation.ts";
import { builtInDirectives } from "../built-in-directives.ts";
import type { Compilation } from "../compilation.ts";
import {
  fieldOf,
  impliedField,
  keyFieldsOf,
  shapeOf,
  typeNameOf,
  typeNode,
  type Declarations,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../declarations.ts";

const TIMES = {
  createdAt: "When the row was created.",
  updatedAt: "When the row was last written.",
  deletedAt: "When the row was deleted, or null while it is live.",
};

/** Gives each implementation the interfaces of its interfaces, and the directives on their fields. */
export function inherit({ types }: Declarations): void {
  for (const type of types.values()) {
    const all = new Map(type.interfaces.map((node) => [node.name.value, node]));
    for (const name of all.keys()) {
      for (const node of types.get(name)?.interfaces ?? [])
        if (!all.has(node.name.value)) all.set(node.name.value, node);
    }
    // An undeclared Node is the generated interface, which every stored type has.
    if (!types.has("Node")) all.delete("Node");
    type.interfaces = [...all.values()];
  }

  for (const type of types.values()) {
    if (type.kind !== "object") continue;
    for (const declared of type.interfaces.flatMap(({ name }) => types.get(name.value)?.fields ?? [])) {
      const field = fieldOf(type, declared.name);
      const isNew = ({ name }: Annotation): boolean =>
        builtInDirectives.has(name) && name !== "deprecated" && !isMarked(field!, name);
      field?.annotations.push(...declared.annotations.filter(isNew));
    }
  }
}

/** Writes out the fields and marks that the schema leaves unsaid, so that later passes see one spelling. */
export function imply(compilation: Compilation): void {
  for (const [type, role] of compilation.roles) {
    if (role === "stored") for (const field of [...type.fields]) addInverse(type, field, compilation);
  }
  for (const [type, role] of compilation.roles) {
    if (role === "stored") addKey(type);
    if (role === "stored" || role === "embedded") addTimes(type, compilation);
  }
}

function addKey(type: TypeDeclaration): void {
  const fields = keyFieldsOf(type);
  if (fields.length === 0) {
    const name = fieldOf(type, "id") ? "id_" : "id";
    fields.push(impliedField(name, typeNode("ID", { required: true }), type.place, "The key."));
    type.fields.unshift(...fields);
  }
  for (const field of fields) mark(field, "id", field.place);
}

function addTimes(type: TypeDeclaration, { declarations }: Compilation): void {
  const add = (name: keyof typeof TIMES, { place }: Annotation): void => {
    if (type.fields.some((field) => isMarked(field, name))) return;
    let field = fieldOf(type, name);
    if (!field) {
      // Another spelling of DateTime, which a type of that name in the schema cannot capture.
      const node = typeNode("DateTime ", { required: name !== "deletedAt" });
      declarations.aliases.set("DateTime ", "DateTime");
      type.fields.push((field = impliedField(name, node, place, TIMES[name])));
    }
    mark(field, name, place);
  };
  for (const annotation of annotationsOf(type, "timestamps")) {
    add("createdAt", annotation);
    add("updatedAt", annotation);
  }
  for (const annotation of annotationsOf(type, "softDelete")) add("deletedAt", annotation);

  if ((declarations.types.get("DateTime")?.kind ?? "scalar") !== "scalar") return;
  for (const name of ["createdAt", "updatedAt"]) {
    const field = fieldOf(type, name);
    if (!field || typeNameOf(field) !== "DateTime" || shapeOf(field.type).list) continue;
    if (!isMarked(field, "id", "computed", "resolver", "createdAt", "updatedAt"))
      mark(field, name, field.place);
  }
}

/** The inverse of a to-one is a list, and that of a list an optional to-one, unless a type holds the links. */
function addInverse(
  owner: TypeDeclaration,
  field: FieldDeclaration,
  { declarations, roles }: Compilation,
): void {
  const relation = annotationOf(field, "relation");
  const name = textOf(relation, "inverse");
  const target = declarations.types.get(typeNameOf(field));
  if (!relation || name === undefined || !target || !/^(?!__)[A-Za-z_]\w*$/.test(name)) return;

  const isMember = (type: TypeDeclaration): boolean =>
    type === target ||
    target.members.some((node) => node.name.value === type.name) ||
    type.interfaces.some((node) => node.name.value === target.name);
  const members = target.kind === "object" ? [target] : [...roles.keys()].filter(isMember);
  const list = shapeOf(field.type).list
    ? relation.arguments.has("through")
    : !field.layout.oneToOne && !isMarked(field, "unique");

  for (const member of members) {
    if (roles.get(member) !== "stored" || fieldOf(member, name)) continue;
    const type = typeNode(owner.name, { list, required: list, itemsRequired: list });
    member.fields.push(
      impliedField(name, type, relation.place, `The other side of ${owner.name}.${field.name}.`),
    );
  }
}
