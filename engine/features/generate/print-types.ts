import {
  getNamedType,
  isAbstractType,
  isCompositeType,
  isEnumType,
  isInputObjectType,
  isIntrospectionType,
  isListType,
  isNonNullType,
  isRequiredInputField,
  isScalarType,
  isUnionType,
  type GraphQLArgument,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLType,
} from "graphql";
import type { EnumType, Model, Scalar, Storage } from "../../../schema/model.ts";
import { builtInScalars } from "../../../schema/scalars/built-in.ts";
import type { Api } from "../../api/api.ts";
import type { Spellings } from "../../../schema/spellings.ts";

type Direction = "output" | "input";
type Spelling = Readonly<Record<Direction, string>>;

const same = (spelling: string): Spelling => ({ output: spelling, input: spelling });
const TEXT_OR_NUMBER = { output: "string", input: "string | number" };

const SPELLINGS: Partial<Record<Storage, Spelling>> = {
  integer: same("number"),
  real: same("number"),
  boolean: same("boolean"),
  json: same("unknown"),
  bigint: TEXT_OR_NUMBER,
  decimal: TEXT_OR_NUMBER,
  datetime: { output: "string", input: "string | globalThis.Date" },
};
const UPLOAD = same("{ name: string; contentType: string; data: string }");

/** Valid names of GraphQL types that TypeScript keeps for itself. Such a type's name gets a `$`. */
const RESERVED = new Set(
  `any as await bigint boolean break case catch class const continue debugger default delete do else enum export extends
  false finally for function globalThis if implements import in infer instanceof interface keyof let never new null number
  object package private protected public readonly return static string super switch symbol this throw true try typeof
  undefined unique unknown var void while with yield`.split(/\s+/),
);

/** Spells the API's types. An `argument` is an input as a hook gets it, with each value in its one spelling. */
export function speller(
  api: Api,
  namespace = "",
): (type: GraphQLType, use: Direction | "argument") => string {
  const { model, registry } = api;
  const scalars = new Map<string, Spelling>(
    [...Object.values(builtInScalars), ...model.scalars.values()].map((scalar) =>
      scalar.file
        ? [registry.names.fixed("Upload"), UPLOAD]
        : [registry.names.scalar(scalar), spellingOf(scalar, model)],
    ),
  ).set("ID", TEXT_OR_NUMBER);

  return function spell(type, use): string {
    const inner = isNonNullType(type) ? type.ofType : type;
    const orNull = isNonNullType(type) ? "" : " | null";
    if (isScalarType(inner))
      return (scalars.get(inner.name)?.[use === "input" ? use : "output"] ?? "unknown") + orNull;
    if (!isListType(inner)) return namespace + nameOf(inner as GraphQLNamedType) + orNull;
    const item = spell(inner.ofType as GraphQLType, use);
    return `${use === "input" ? "readonly " : ""}${item.includes(" ") ? `(${item})` : item}[]${orNull}`;
  };
}

/** Spells a stored value, whether or not the API has its type. */
export function valueSpeller({ model }: Api): (type: Scalar | EnumType) => string {
  return (type) => {
    if (type.kind === "enum") return `(${type.values.map(({ name }) => `"${name}"`).join(" | ")})`;
    return type.file ? "{ name: string; contentType: string; size: number }" : spellingOf(type, model).output;
  };
}

function spellingOf({ storage }: Scalar, model: Model): Spelling {
  return borrowedSpelling(storage, model.spellings) ?? SPELLINGS[storage] ?? same("string");
}

/** A TypeScript type for each type of the API, and the tables from which the client works out its results. */
export function printTypes(api: Api): string {
  const { schema } = api;
  const spell = speller(api);
  const input = (field: GraphQLInputField | GraphQLArgument): string =>
    `${field.name}${isRequiredInputField(field as GraphQLInputField) ? "" : "?"}: ${spell(field.type, "input")}`;
  const membersOf = (type: GraphQLCompositeType) =>
    isAbstractType(type) ? schema.getPossibleTypes(type) : [type];

  function declaration(type: GraphQLNamedType): string {
    const alias = (choices: readonly string[]) =>
      `export type ${nameOf(type)} = ${choices.join(" | ") || "never"};`;
    if (isEnumType(type)) return alias(type.getValues().map(({ name }) => `"${name}"`));
    if (isAbstractType(type)) return alias(membersOf(type).map(nameOf));
    const lines = isInputObjectType(type)
      ? Object.values(type.getFields()).map((field) => `${comment(field, "  ")}${input(field)};`)
      : [
          `__typename: "${type.name}";`,
          ...fieldsOf(type as GraphQLCompositeType).map(
            (field) => `${comment(field, "  ")}${field.name}: ${spell(field.type, "output")};`,
          ),
        ];
    return `export interface ${nameOf(type)} ${block(lines)}`;
  }

  function fieldEntry(field: GraphQLField<unknown, unknown>): string {
    const target = getNamedType(field.type);
    const parts = [
      `value: ${spell(field.type, "output")}`,
      ...(isCompositeType(target) ? [`of: "${target.name}"`] : []),
      ...(field.args.length > 0 ? [`args: { ${field.args.map(input).join("; ")} }`] : []),
    ];
    return `${comment(field, "    ")}${field.name}: { ${parts.join("; ")} };`;
  }

  const types = Object.values(schema.getTypeMap()).filter(
    (type) => !isIntrospectionType(type) && !isScalarType(type),
  );
  const composites = types.filter(isCompositeType);
  const fields = composites.map((type) => {
    const entries = [`__typename: { value: "${type.name}" };`, ...fieldsOf(type).map(fieldEntry)];
    return `${type.name}: ${block(entries, "  ")};`;
  });
  const members = composites.filter(isAbstractType).map(
    (type) =>
      `${type.name}: ${
        membersOf(type)
          .map(({ name }) => `"${name}"`)
          .join(" | ") || "never"
      };`,
  );

  return [
    ...types.map((type) => comment(type, "") + declaration(type)),
    `/** For the client: each field's value, the type to select from, and its arguments. */\nexport interface $Fields ${block(fields)}`,
    `/** For the client: the types that each interface and union stands for. */\nexport interface $Members ${block(members)}\n`,
  ].join("\n\n");
}

export function fieldsOf(type: GraphQLCompositeType): GraphQLField<unknown, unknown>[] {
  return isUnionType(type) ? [] : Object.values(type.getFields());
}

function nameOf({ name }: GraphQLNamedType): string {
  return RESERVED.has(name) ? `${name}$` : name;
}

export function block(lines: readonly string[], indent = ""): string {
  return `{\n${lines.map((line) => `${indent}  ${line}\n`).join("")}${indent}}`;
}

function comment(
  { description, deprecationReason }: { description?: string | null; deprecationReason?: string | null },
  indent: string,
): string {
  const text = [description, deprecationReason && `@deprecated ${deprecationReason}`]
    .filter(Boolean)
    .join(" ");
  return text && `/** ${text.replace(/\s+/g, " ").replaceAll("*/", "*\\/")} */\n${indent}`;
}

function borrowedSpelling(storage: Storage, { sudograph, milliseconds }: Spellings): Spelling | undefined {
  if (storage === "datetime" && milliseconds)
    return { output: "string", input: "string | number | globalThis.Date" };
  if (storage !== "blob" || !sudograph) return undefined;
  const bytes = "string | number[]";
  return {
    output: sudograph === "whole" ? "number[]" : "string",
    input: `${bytes} | { replace: ${bytes} | null } | { append: ${bytes} }`,
  };
}
