import { Kind, type ConstValueNode, type Location, type NamedTypeNode, type TypeNode } from "graphql";
import { annotationOf, isMarked, nameNode, textOf, type Annotated } from "./annotation.ts";
import type { Draft } from "./draft.ts";
import type { Spellings } from "./spellings.ts";

/** A schema as it was written, with its files and extensions merged. Dialects rewrite it in place. */
export interface Declarations {
  readonly types: Map<string, TypeDeclaration>;
  readonly directives: Map<string, DirectiveDeclaration>;
  readonly roots: Map<TypeDeclaration, Root>;
  /** Other spellings of built-in scalars, and the built-in that each means. */
  readonly aliases: Map<string, string>;
  /** The directives on `schema { … }`. */
  readonly schema: Annotated;
  /** The dialect that `--dialect` or a comment names. */
  chosen?: string | undefined;
  readonly spellings: Draft<Spellings>;
}

export type Root = "query" | "mutation" | "subscription";

export interface Declaration extends Annotated {
  readonly name: string;
  readonly description?: string | undefined;
  readonly place: Location | undefined;
}

export interface TypeDeclaration extends Declaration {
  readonly kind: "object" | "interface" | "union" | "enum" | "input" | "scalar";
  fields: FieldDeclaration[];
  interfaces: NamedTypeNode[];
  readonly members: NamedTypeNode[];
  readonly values: Declaration[];
}

/** A field, an input field or an argument. */
export interface FieldDeclaration extends Declaration {
  type: TypeNode;
  readonly arguments: FieldDeclaration[];
  readonly defaultValue?: ConstValueNode | undefined;
  readonly layout: Layout;
}

export interface DirectiveDeclaration extends Declaration {
  readonly arguments: FieldDeclaration[];
  readonly locations: readonly string[];
  readonly repeatable: boolean;
}

/** What other tools can say about a relation field, and no directive of ours can. */
export interface Layout {
  /** Which table holds the reference: the field's own, or its target's. */
  holder?: "owner" | "target";
  /** The column in the target's table, where the target holds the reference and has no field for it. */
  targetColumn?: string;
  /** What a delete does to the rows that hold such a reference. */
  targetOnDelete?: string | undefined;
  /** No two rows point at the same target, though no field points back. */
  oneToOne?: boolean;
  /** Deleting a row deletes the rows that this field holds. */
  deletesTargets?: boolean;
  /** The link table's columns for the field's owner and for its target. */
  linkColumns?: readonly [string, string];
}

export interface Shape {
  readonly required: boolean;
  readonly list: boolean;
  readonly itemsRequired: boolean;
}

const KEY_NAMES = ["id", "Id", "ID", "_id"];

/** The fields marked `@id`, or else the one with a key's name. */
export function keyFieldsOf(type: TypeDeclaration): FieldDeclaration[] {
  const marked = type.fields.filter((field) => isMarked(field, "id"));
  if (marked.length > 0) return marked;
  return KEY_NAMES.flatMap((name) => fieldOf(type, name) ?? [])
    .filter((field) => !isMarked(field, "resolver"))
    .slice(0, 1);
}

export function fieldOf(type: TypeDeclaration, name: string): FieldDeclaration | undefined {
  return type.fields.find((field) => field.name === name);
}

/** The name of a type's table or of a field's column: that in its `@db`, or else its own. */
export function databaseNameOf(part: Declaration): string {
  return textOf(annotationOf(part, "db"), "name") ?? part.name;
}

/** The object types, the roots aside. */
export function objectsOf({ types, roots }: Declarations): TypeDeclaration[] {
  return [...types.values()].filter((type) => type.kind === "object" && !roots.has(type));
}

/** The object types that a union lists, or that implement an interface. */
export function membersOf(declarations: Declarations, type: TypeDeclaration): TypeDeclaration[] {
  return objectsOf(declarations).filter(
    (each) =>
      type.members.some(({ name }) => name.value === each.name) ||
      each.interfaces.some(({ name }) => name.value === type.name),
  );
}

export function namedTypeOf(type: TypeNode): NamedTypeNode {
  return type.kind === Kind.NAMED_TYPE ? type : namedTypeOf(type.type);
}

export function typeNameOf(field: FieldDeclaration): string {
  return namedTypeOf(field.type).name.value;
}

export function shapeOf(type: TypeNode): Shape {
  const required = type.kind === Kind.NON_NULL_TYPE;
  const inner = required ? type.type : type;
  const list = inner.kind === Kind.LIST_TYPE;
  return { required, list, itemsRequired: list && inner.type.kind === Kind.NON_NULL_TYPE };
}

export function typeNode(name: string, { required, list, itemsRequired }: Partial<Shape> = {}): TypeNode {
  const named: NamedTypeNode = { kind: Kind.NAMED_TYPE, name: nameNode(name) };
  const inner = list
    ? ({ kind: Kind.LIST_TYPE, type: typeNode(name, { required: itemsRequired ?? false }) } as const)
    : named;
  return required ? { kind: Kind.NON_NULL_TYPE, type: inner } : inner;
}

/** A field that the schema implies. Its place is that of what implies it. */
export function impliedField(
  name: string,
  type: TypeNode,
  place: Location | undefined,
  description?: string,
): FieldDeclaration {
  return { name, type, place, description, annotations: [], arguments: [], layout: {} };
}
