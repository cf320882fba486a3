import { Kind, valueFromASTUntyped, type ConstValueNode } from "graphql";
import { annotationOf, itemsOf, textOf, valueOf, type Annotation } from "../annotation.ts";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import { draft } from "../draft.ts";
import type { Composite, Constraint, Default, StoredField, ValueField } from "../model.ts";
import type { Report } from "../report.ts";
import { builtInScalars } from "../scalars/built-in.ts";
import { isTemporal } from "../scalars/storages.ts";
import { itemFor, literalFor } from "./literal.ts";
import { readMadeDefault } from "./made-default.ts";

/** Reads each field's `@default`, `@migrationValue` and `@constraint` as values of the field's type. */
export function readFieldValues(compilation: Compilation): void {
  const done = new Set<Composite>();
  function read(type: Composite): void {
    if (done.has(type)) return;
    done.add(type);
    for (const field of storedFieldsOf(type)) {
      // An object's default takes in the defaults of its own fields.
      if (field.kind === "value" && field.type.kind === "embedded") read(field.type);
      readField(field, compilation);
    }
  }
  for (const type of compilation.composites()) read(type);
}

function readField(field: StoredField, compilation: Compilation): void {
  const { report } = compilation;
  const source = compilation.sourceOf(field);
  const holder = field.kind === "value" ? field : keyOfTarget(field);
  draft(field).migrationValue =
    holder && defaultFrom(annotationOf(source, "migrationValue"), holder, field, report);
  if (field.kind !== "value") return;

  draft(field).default = defaultFrom(annotationOf(source, "default"), field, field, report);
  readMadeDefault(field, annotationOf(source, "default"), report);
  const constraint = annotationOf(source, "constraint");
  if (constraint) draft(field).constraint = constraintFrom(constraint, field, report);
}

/** A to-one's migration value is the key of the row to point at. */
function keyOfTarget(field: StoredField): ValueField | undefined {
  if (field.kind !== "relation" || field.list || field.target.kind !== "stored") return undefined;
  const [key, ...others] = field.target.key.fields;
  return key?.kind === "value" && others.length === 0 ? key : undefined;
}

function defaultFrom(
  annotation: Annotation | undefined,
  holder: ValueField,
  field: StoredField,
  report: Report,
): Default | undefined {
  const node = annotation?.arguments.get("value");
  if (!annotation || !node) return undefined;
  const isTime = isTemporal(holder.column.storage);
  if (isTime && /^now(\(\))?$/i.test(textOf(annotation, "value") ?? "")) return { kind: "now" };
  const value = attempt(annotation, node, field, report, () => literalFor(holder, node));
  return value === undefined || value === null ? undefined : { kind: "value", value };
}

function constraintFrom(annotation: Annotation, field: ValueField, report: Report): Constraint {
  const item = (node: ConstValueNode, type = field.type): unknown =>
    attempt(annotation, node, field, report, () => itemFor(type, node));
  const bound = (name: string): number | string | undefined => {
    const node = annotation.arguments.get(name);
    // An Int may well be bounded by 0.5.
    const loose = field.type === builtInScalars.Int ? builtInScalars.Float : field.type;
    if (node?.kind !== Kind.INT || field.column.storage !== "text")
      return node && (item(node, loose) as number | string | undefined);
    return valueFromASTUntyped(node) as number;
  };
  const count = (name: string): number | undefined => valueOf(annotation, name) as number | undefined;

  const constraint: Constraint = {
    min: bound("min"),
    max: bound("max"),
    minLength: count("minLength"),
    maxLength: count("maxLength"),
    pattern: textOf(annotation, "pattern"),
    oneOf: annotation.arguments.has("oneOf")
      ? itemsOf(annotation, "oneOf").map((node) => item(node))
      : undefined,
    precision: count("precision"),
    scale: count("scale"),
    maxSize: count("maxSize"),
    contentTypes: annotation.arguments.has("contentTypes")
      ? itemsOf(annotation, "contentTypes").map((node) => String(valueFromASTUntyped(node)).toLowerCase())
      : undefined,
  };
  return Object.fromEntries(Object.entries(constraint).filter(([, value]) => value !== undefined));
}

function attempt(
  annotation: Annotation,
  node: ConstValueNode,
  field: StoredField,
  report: Report,
  read: () => unknown,
): unknown {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    report.error(
      node.loc ?? annotation.place,
      `\`@${annotation.name}\` does not fit \`${labelOf(field)}\`. ${error.message}`,
    );
    return undefined;
  }
}
