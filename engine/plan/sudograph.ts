import type { Column, StoredType, ValueField } from "../../schema/model.ts";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import type { WriteVerb } from "../api/root-fields.ts";
import { idsFields } from "../api/sudograph.ts";
import { badInput } from "../base/engine-error.ts";
import { isObject, type Entries } from "../base/is-object.ts";
import type { Operand } from "./bindings.ts";
import { operandOf } from "./late-values.ts";
import { and, columnTerm, isNull, not } from "./logic.ts";
import { valueOf } from "./outputs.ts";
import type { Comparison, Filter, Output, Term, TextTest } from "./plan.ts";
import type { Planning } from "./planning.ts";
import type { SelectedField } from "./slot.ts";
import type { View } from "./view.ts";

const IN_BYTES = ["contains", "startsWith", "endsWith"];
const COMPARISONS = ["eq", "gt", "gte", "lt", "lte"];

/** A `Blob` as Sudograph selects it: sliced and, in its whole dialect, as a list of numbers. */
export function selectBytes(planning: Planning, column: Column, { args, slot }: SelectedField): Output {
  const asList = planning.api.model.spellings.sudograph === "whole";
  if (!asList && Object.keys(args).length === 0) return valueOf(column);
  return planning.hole(
    { kind: "bytes", nodes: slot.nodes, bubble: slot.bubble, asList, args: operandOf<Entries>(args) },
    { kind: "array", items: [valueOf(column)] },
  );
}

/** Plans those of a filter's operators that are Sudograph's, and gives the others back. */
export function sudographTests(
  view: View,
  { type, list }: ValueField,
  column: Column,
  operators: unknown,
  subject: string,
): [Filter[], unknown] {
  const mode = view.spellings?.sudograph;
  if (!mode || list || type.kind !== "scalar" || type.file || !isObject(operators)) return [[], operators];
  const isJson = type.storage === "json";
  if (!isJson && type.storage !== "blob") return [[], operators];

  // Sudograph keeps JSON as text, and compares that.
  const names = !isJson
    ? IN_BYTES
    : mode === "whole" && !("path" in operators)
      ? ["contains", ...COMPARISONS]
      : ["contains"];
  const own = Object.entries(operators).filter(([name, value]) => names.includes(name) && value !== null);
  if (own.length === 0) return [[], operators];
  if ("path" in operators)
    throw badInput(`\`contains\` on ${subject} looks in the whole text, so it takes no \`path\`.`);

  const term: Term = isJson
    ? { kind: "text", output: valueOf(column), storage: "text", nullable: false }
    : columnTerm(column);
  const tests = own.map(([name, value]): Filter => {
    const given = view.operands(
      value,
      isJson && name === "contains" ? builtInScalars.String : type,
      false,
      subject,
    );
    const operand = isJson && name !== "contains" ? compactJson(given) : given;
    return and([
      not(isNull(columnTerm(column))),
      { kind: "test", term, test: name as Comparison | TextTest, operand, ignoreCase: false },
    ]);
  });
  const rest = Object.entries(operators).filter(([name]) => !own.some(([taken]) => taken === name));
  return [tests, rest.length > 0 ? Object.fromEntries(rest) : undefined];
}

function compactJson(operand: Operand): Operand {
  return (bindings) => {
    const value = operand(bindings);
    try {
      return JSON.stringify(typeof value === "string" ? JSON.parse(value) : value);
    } catch {
      // Text that is no JSON is compared as it is.
      return value;
    }
  };
}

/** A write's arguments. Sudograph also deletes by `ids`, and creates a row that needs no value from no input. */
export function writeArguments(
  { api }: Planning,
  verb: WriteVerb,
  type: StoredType,
  args: Entries,
): Operand<Entries> {
  const given = operandOf<Entries>(args);
  if (!api.model.spellings.sudograph) return given;
  if (verb === "create" && !args.input && !args.inputs && !needsInput(type)) return () => ({ input: {} });
  if ((verb !== "delete" && verb !== "restore") || !idsFields(api.registry, type)) return given;
  if (Boolean(args.input) === Boolean(args.inputs)) return given;

  return (bindings) => {
    const { input, inputs, ...rest } = given(bindings);
    const keys = ((inputs ?? [input]) as Entries[]).flatMap(({ id, ids }) => {
      if ((id ?? ids ?? null) === null)
        throw badInput(`Give the \`id\` of the ${type.name}, or several as \`ids\`.`);
      return [id ?? [], ids ?? []].flat();
    });
    return { ...rest, inputs: keys.map((id) => ({ id })) };
  };
}

function needsInput({ fields, key }: StoredType): boolean {
  return [...fields.values()].some(
    (field) =>
      field.kind === "value" &&
      field.required &&
      !field.list &&
      !(key.generated && key.fields.includes(field)),
  );
}
