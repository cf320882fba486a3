import { buildSchema, printSchema, Source, validateSchema } from "graphql";
import * as assert from "uvu/assert";
import { buildApi } from "../../engine/api/api.ts";
import { describeRelations } from "../../schema/describe-relations.ts";
import { SchemaError } from "../../schema/fault.ts";
import { compileSchema } from "../../schema/index.ts";

export const compiled = (text) => compileSchema([new Source(text, "s.graphql")]);

/** The model of a schema, whose generated API graphql-js must accept. */
export function modelOf(text) {
  const { model } = compiled(text);
  assert.equal(validateSchema(buildSchema(printSchema(buildApi(model).schema))).map(String), []);
  return model;
}

export const relationsOf = (text) =>
  describeRelations(modelOf(text)).map((line) => line.replace(/ {2,}/g, " | "));

export const warningsOf = (text) => compiled(text).warnings.map(({ message }) => message);

/** The messages of a schema's errors, each of which must have a place. */
export function errorsOf(text) {
  try {
    compiled(text);
    return [];
  } catch (error) {
    if (!(error instanceof SchemaError)) throw error;
    for (const { place, message } of error.faults) assert.ok(place, message);
    return error.faults.filter(({ severity }) => severity === "error").map(({ message }) => message);
  }
}

/** A type's fields as SDL would show them. */
export function fieldsOf(type) {
  return [...type.fields.values()].map((field) => {
    if (field.kind === "resolved") return `${field.name}: hook`;
    const { name } = field.type ?? field.target;
    const inner = field.list ? `[${name}${field.itemsRequired ? "!" : ""}]` : name;
    return `${field.name}: ${inner}${field.required ? "!" : ""}`;
  });
}

export const columnsOf = (type) => type.columns.map(({ name }) => name);
