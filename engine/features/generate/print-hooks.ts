import { isObjectType, type GraphQLObjectType } from "graphql";
import type { EmbeddedType, ResolvedField, StoredField, StoredType } from "../../../schema/model.ts";
import type { Api } from "../../api/api.ts";
import { storedFields } from "../../api/members.ts";
import { HOOK_DECLARATIONS } from "./hook-declarations.ts";
import { block, speller, valueSpeller } from "./print-types.ts";
import { ACCOUNT_LINK } from "../../../schema/passes/accounts.ts";

type Composite = StoredType | EmbeddedType;

/** Its data is base64 or bytes, for which the sandbox has a handle. */
const UPLOAD = "{ name: string; contentType: string; data: string | Uint8Array }";

/** The type `Hooks`: what a hooks file for this schema may export, and what each of its functions is given. */
export function printHooks(api: Api): string {
  const { model, schema, registry } = api;
  const spell = speller(api, "api.");
  const spellValue = valueSpeller(api);
  const stored = [...model.types.values()].filter(({ historyOf }) => !historyOf);
  const composites: Composite[] = [...stored, ...model.embedded.values()];

  function valueOf(field: StoredField): string {
    if (field.kind === "relation") return "unknown";
    const { type, list, itemsRequired, required } = field;
    const item = type.kind === "embedded" ? `Rows["${type.name}"]` : spellValue(type);
    return `${list ? `(${item}${itemsRequired ? "" : " | null"})[]` : item}${required ? "" : " | null"}`;
  }

  function rowOf(type: Composite): string {
    const fields = hookFields(type).flatMap((field) => {
      if (field.kind === "value") return `${field.name}: ${valueOf(field)};`;
      const [end, other] = field.ends;
      if (field.list || end?.kind !== "holds") return [];
      const [only, ...rest] = end.target.key.fields;
      const key = other || rest.length > 0 || only?.kind !== "value" ? "unknown" : valueOf(only);
      return `${field.name}: ${key}${field.required ? "" : " | null"};`;
    });
    return `${type.name}: ${block(fields, "  ")};`;
  }

  /** In a create, the values that the caller had to give are sure to be there. */
  function inputOf(type: StoredType): string {
    const fields = hookFields(type).map((field) => {
      const isGiven =
        field.kind === "value" &&
        field.required &&
        !field.list &&
        field.visible.create &&
        field.default === undefined &&
        !field.made &&
        !type.key.fields.includes(field);
      const upload = field.kind === "value" && field.bytes && `${UPLOAD}${field.required ? "" : " | null"}`;
      return `${field.name}${isGiven ? "" : "?"}: ${upload || valueOf(field)};`;
    });
    return `${type.name}: ${block(fields, "  ")};`;
  }

  /** The arguments and the result of a field, from the API. A field that it leaves out has none to tell. */
  function signature(owner: unknown, field: ResolvedField, row?: string): string {
    const found = isObjectType(owner) ? (owner as GraphQLObjectType).getFields()[field.name] : undefined;
    const args = (found?.args ?? []).map(({ name, type, ...rest }) => {
      const hasDefault = rest.defaultValue !== undefined || rest.astNode?.defaultValue !== undefined;
      return `${name}${hasDefault || String(type).endsWith("!") ? "" : "?"}: ${spell(type, "argument")}`;
    });
    const context = `${field.action ? "Effect" : ""}Context${owner === schema.getMutationType() ? " & ReadAs" : ""}`;
    const parameters = [row && `row: ${row}`, `args: { ${args.join("; ")} }`, `ctx: ${context}`].filter(
      Boolean,
    );
    const result = found ? `Answer<${spell(found.type, "output")}>` : "unknown";
    return `${field.name}?: (${parameters.join(", ")}) => Awaitable<${result}>;`;
  }

  function hooksOf(type: Composite): string {
    const row = `Rows["${type.name}"]`;
    const resolvers = [...type.fields.values()].flatMap((field) => {
      if (field.kind !== "resolved" || field.matches) return [];
      const needed = field.needs?.map((name) => `"${name}"`).join(" | ");
      const given = field.needs ? `Pick<${row}, keyof ${row} & (${needed || "never"})>` : row;
      return signature(schema.getType(type.name), field, given);
    });
    const parts = [
      type.kind === "stored" && `TypeHooks<${row}, Inputs["${type.name}"]>`,
      resolvers.length > 0 && `{ fields?: ${block(resolvers, "  ")} }`,
    ].filter(Boolean);
    return `${type.name}?: ${parts.join(" & ") || "never"};`;
  }

  const roots = (name: string, owner: unknown, fields: readonly ResolvedField[]): string[] =>
    fields.length > 0
      ? [
          `${name}?: ${block(
            fields.map((field) => signature(owner, field)),
            "  ",
          )};`,
        ]
      : [];
  const scalars = [...model.scalars.values()]
    .filter(({ custom }) => custom)
    .map((scalar) => `${scalar.name}?: (value: ${spellValue(scalar)}, ctx: PlainContext) => unknown;`);
  const members = [
    ...composites.map(hooksOf),
    ...roots("Query", schema.getType(registry.names.roots.query), model.queries),
    ...roots("Mutation", schema.getType(registry.names.roots.mutation), model.mutations),
    ...(scalars.length > 0 ? [`scalars?: ${block(scalars, "  ")};`] : []),
  ];
  const names = stored.map(({ name }) => `"${name}"`).join(" | ") || "never";

  const declarations = [
    `/** Each type's rows, as hooks are given them. A to-one is the key of its row. */\nexport interface Rows ${block(composites.map(rowOf))}`,
    `/** Each type's input, as \`beforeCreate\` is given it. */\nexport interface Inputs ${block(stored.map(inputOf))}`,
    `export type StoredName = ${names};`,
    `/** Write \`export default { … } satisfies Hooks\`. */\nexport interface Hooks extends CommonHooks ${block(members)}`,
  ].join("\n\n");
  const imports = declarations.includes("api.") ? `import type * as api from "./types.js";\n\n` : "";
  return `${imports}${declarations}\n\n${HOOK_DECLARATIONS}`;
}

function hookFields(type: Composite): StoredField[] {
  return storedFields(type).filter(({ name }) => name !== ACCOUNT_LINK);
}
