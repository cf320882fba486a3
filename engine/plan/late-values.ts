import {
  GraphQLBoolean,
  GraphQLEnumType,
  GraphQLInputObjectType,
  GraphQLList,
  GraphQLNonNull,
  type GraphQLInputType,
} from "graphql";
import type { Entries } from "../base/is-object.ts";
import type { Operand } from "./bindings.ts";

// A plan depends on the shape of its variables: which entries are there, which are null, and the flags and enums.
// Every other value reaches the planner as a `Late`, which it can bind but not look at.

export class Late {
  readonly read: Operand;

  constructor(read: Operand) {
    this.read = read;
  }
}

/** Text that is the same for exactly those values that can share a plan. */
export function shapeOf(value: unknown, type: GraphQLInputType): string {
  if (value === null || value === undefined) return value === null ? "~" : "";
  const inner = type instanceof GraphQLNonNull ? type.ofType : type;
  if (!shapesPlans(inner)) return "?";
  if (inner instanceof GraphQLList)
    return `[${(value as unknown[]).map((item) => shapeOf(item, inner.ofType)).join()}]`;
  if (!(inner instanceof GraphQLInputObjectType)) return String(value);

  const fields = inner.getFields();
  let shape = "{";
  for (const name in value as Entries)
    shape += `${name}:${shapeOf((value as Entries)[name], fields[name]!.type)},`;
  return `${shape}}`;
}

/** The value with a `Late` for each part that is not in its shape. `read` finds the value in later bindings. */
export function symbolic(value: unknown, type: GraphQLInputType, read: Operand): unknown {
  if (value === null || value === undefined) return value;
  const inner = type instanceof GraphQLNonNull ? type.ofType : type;
  if (!shapesPlans(inner)) return new Late(read);
  if (inner instanceof GraphQLList) {
    return (value as unknown[]).map((item, index) =>
      symbolic(item, inner.ofType, (bindings) => (read(bindings) as unknown[])[index]),
    );
  }
  if (!(inner instanceof GraphQLInputObjectType)) return value;

  const fields = inner.getFields();
  return mapEntries(value as Entries, (entry, name) =>
    symbolic(entry, fields[name]!.type, (bindings) => (read(bindings) as Entries)[name]),
  );
}

/** The operand that gives a value, with each `Late` within it read. */
export function operandOf<Value = unknown>(value: unknown): Operand<Value> {
  if (value instanceof Late) return value.read as Operand<Value>;
  if (!holdsLate(value)) return () => value as Value;
  if (Array.isArray(value)) {
    const items = value.map(operandOf);
    return (bindings) => items.map((item) => item(bindings)) as Value;
  }
  const entries = mapEntries(value as Entries, operandOf);
  return (bindings) => mapEntries(entries, (entry) => entry(bindings)) as Value;
}

/** The result has no prototype, so a field named `constructor` is absent until it is given. */
export function mapEntries<From, To>(
  entries: Readonly<Record<string, From>>,
  map: (value: From, name: string) => To,
): Record<string, To> {
  const mapped = Object.create(null) as Record<string, To>;
  for (const name of Object.keys(entries)) mapped[name] = map(entries[name]!, name);
  return mapped;
}

function holdsLate(value: unknown): boolean {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return false;
  return value instanceof Late || Object.values(value).some(holdsLate);
}

function shapesPlans(type: GraphQLInputType): boolean {
  if (type instanceof GraphQLList) {
    const item = type.ofType instanceof GraphQLNonNull ? type.ofType.ofType : type.ofType;
    return item instanceof GraphQLInputObjectType && shapesPlans(item);
  }
  if (type instanceof GraphQLInputObjectType) return !type.extensions.isData;
  return type === GraphQLBoolean || type instanceof GraphQLEnumType;
}
