import type { Constraint, Storage } from "../../../../schema/model.ts";

/** What the caller can use of the schema: the answer to `_model`, with its names resolved. It has cycles. */
export interface Model {
  /** In the order of their names. Types that keep revisions are reached through their owners alone. */
  readonly types: ReadonlyMap<string, RowType>;
}

export interface Shape {
  readonly name: string;
  readonly description?: string | undefined;
  readonly fields: readonly Field[];
}

export interface RowType extends Shape {
  readonly key: readonly Field[];
  readonly generatedKey: boolean;
  /** The names of the fields of each unique group. */
  readonly unique: readonly (readonly string[])[];
  readonly display?: string | undefined;
  readonly historyOf?: string | undefined;
  readonly operations: Readonly<Partial<Record<Verb, RootField>>>;
}

export type Verb =
  "read" | "page" | "aggregate" | "create" | "update" | "upsert" | "clone" | "delete" | "restore";

export interface RootField {
  readonly name: string;
  /** Each argument's type, as a variable would declare it. */
  readonly args: Readonly<Record<string, string>>;
  /** Whether it is also served as a live query. */
  readonly live: boolean;
}

export type Field = ScalarField | EnumField | EmbeddedField | RelationField;
export type LeafField = ScalarField | EnumField;

interface FieldBase {
  readonly name: string;
  readonly description?: string;
  readonly type: string;
  readonly required: boolean;
  readonly list: boolean;
  readonly kept?: string;
  readonly default?: unknown;
  readonly constraint?: Constraint;
  readonly readable: boolean;
  readonly creatable: boolean;
  readonly updatable: boolean;
  readonly filterable: boolean;
  readonly orderable: boolean;
}

export interface ScalarField extends FieldBase {
  readonly kind: "scalar";
  readonly storage: Storage;
  readonly file?: boolean;
  /** Set on a `Blob` that the API spells as a list of numbers. */
  readonly asNumbers?: boolean;
  readonly password?: boolean;
}

export interface EnumField extends FieldBase {
  readonly kind: "enum";
  readonly values: readonly string[];
}

export interface EmbeddedField extends FieldBase {
  readonly kind: "embedded";
  readonly shape: Shape;
}

export interface RelationField extends FieldBase {
  readonly kind: "relation";
  /** Whether it points at an interface or a union. */
  readonly abstract: boolean;
  readonly targets: readonly RowType[];
  readonly inverse?: string;
  /** Whether this side's row holds the reference. */
  readonly holds: boolean;
}

export function fieldNamed(shape: Shape, name: string | undefined): Field | undefined {
  return shape.fields.find((field) => field.name === name);
}

/** The name of a generated companion, such as `posts_aggregate`, which gives way to a field of that name. */
export function companionName(shape: Shape, wanted: string): string {
  return fieldNamed(shape, wanted) ? companionName(shape, `${wanted}_`) : wanted;
}

/** A field's type, as a schema would write it. */
export function typeText({ type, list, required }: Field): string {
  return (list ? `[${type}]` : type) + (required ? "!" : "");
}

export function isText(field: Field): boolean {
  return field.kind === "scalar" && field.storage === "text" && !field.list;
}

export function isNumber(field: Field): boolean {
  return field.kind === "scalar" && ["integer", "bigint", "real", "decimal"].includes(field.storage);
}
