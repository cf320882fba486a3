import {
  GraphQLInputObjectType,
  GraphQLList,
  GraphQLNonNull,
  isSpecifiedScalarType,
  type GraphQLInputType,
} from "graphql";
import { didYouMean } from "../../../schema/did-you-mean.ts";
import { badInput, EngineError } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import { shapeOf, symbolic } from "../../plan/late-values.ts";
import { FieldError, isStackOverflow } from "../../base/result.ts";
import type { Operation } from "./documents.ts";
import { FilterParts } from "./filter-parts.ts";
import { builtInScalar } from "../../../schema/scalars/built-in.ts";
import { digitsOf } from "../../../schema/scalars/long-number.ts";

class Mismatch extends Error {
  readonly path: (string | number)[] = [];
}

/**
 * Coerces variables as the GraphQL spec says. graphql-js reads inherited properties, so to it an input always has
 * a `constructor`; this reads only an object's own.
 */
export function coerceVariables({ variables }: Operation, given: Entries | null | undefined): Entries {
  const coerced = Object.create(null) as Record<string, unknown>;
  const parts = new FilterParts();
  for (const { name, type, defaultValue, node } of variables) {
    try {
      const value = coerceEntry(given, name, type, parts, defaultValue);
      if (value !== undefined) coerced[name] = value;
    } catch (error) {
      if (!(error instanceof Mismatch)) throw error;
      throw new FieldError(
        badInput(`Variable $${error.path.join(".")}: ${error.message}`, { variablePath: error.path }),
        [node],
      );
    }
  }
  return coerced;
}

export function shapeOfVariables({ variables }: Operation, values: Entries): string {
  let shape = "";
  for (const { name, type } of variables) shape += `${shapeOf(values[name], type)};`;
  return shape;
}

export function symbolicVariables({ variables }: Operation, values: Entries): Entries {
  const late = Object.create(null) as Record<string, unknown>;
  for (const { name, type } of variables) {
    if (name in values) late[name] = symbolic(values[name], type, (bindings) => bindings.variables[name]);
  }
  return late;
}

function coerceEntry(
  holder: object | null | undefined,
  key: string | number,
  type: GraphQLInputType,
  parts: FilterParts,
  fallback?: unknown,
): unknown {
  const value = holder && Object.hasOwn(holder, key) ? (holder as Entries)[key] : undefined;
  try {
    return value === undefined && fallback !== undefined ? fallback : coerce(value, type, parts);
  } catch (error) {
    if (error instanceof Mismatch) error.path.unshift(key);
    throw error;
  }
}

function coerce(value: unknown, type: GraphQLInputType, parts: FilterParts): unknown {
  if (value === null || value === undefined) {
    if (type instanceof GraphQLNonNull)
      throw new Mismatch(
        `A value of type ${String(type)} is required, but got ${value === null ? "null" : "none"}.`,
      );
    return value;
  }
  if (type instanceof GraphQLNonNull) return coerce(value, type.ofType, parts);
  if (type instanceof GraphQLList) return coerceList(value, type.ofType, parts);
  if (type instanceof GraphQLInputObjectType) return coerceObject(value, type, parts);

  try {
    // graphql-js knows nothing of long numbers, so those of its scalars go to ours.
    const own = digitsOf(value) !== undefined && isSpecifiedScalarType(type) && builtInScalar(type.name);
    return own ? own.parse(value) : type.parseValue(value);
  } catch (error) {
    if (isStackOverflow(error) || (error instanceof EngineError && error.code !== "BAD_USER_INPUT"))
      throw error;
    throw new Mismatch((error as Error).message);
  }
}

function coerceList(value: unknown, itemType: GraphQLInputType, parts: FilterParts): unknown[] {
  if (!Array.isArray(value)) return [coerce(value, itemType, parts)];
  const items = new Array<unknown>(value.length);
  for (let index = 0; index < items.length; index++)
    items[index] = coerceEntry(value, index, itemType, parts) ?? null;
  return items;
}

function coerceObject(value: unknown, type: GraphQLInputObjectType, parts: FilterParts): Entries {
  if (typeof value !== "object" || Array.isArray(value))
    throw new Mismatch(`Expected an object of type ${type.name}.`);
  const fields = type.getFields();
  for (const name of Object.keys(value!)) {
    if (!fields[name])
      throw new Mismatch(`${type.name} has no field \`${name}\`.${didYouMean(name, Object.keys(fields))}`);
    parts.note(type, name, (value as Entries)[name]);
  }

  const coerced = Object.create(null) as Record<string, unknown>;
  for (const name in fields) {
    const entry = coerceEntry(value, name, fields[name]!.type, parts, fields[name]!.defaultValue);
    if (entry !== undefined) coerced[name] = entry;
  }
  return coerced;
}
