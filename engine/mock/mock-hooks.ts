import { isObjectType, type GraphQLObjectType, type GraphQLSchema } from "graphql";
import { didYouMean } from "../../schema/did-you-mean.ts";
import { SchemaError } from "../../schema/fault.ts";
import type { Model } from "../../schema/model.ts";
import type { Entries } from "../base/is-object.ts";
import type { EngineOptions } from "../base/options.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import { hasFunction, NOT_AN_OBJECT } from "../features/hooks/check-outline.ts";
import { openRunner } from "../features/hooks/load-hooks.ts";
import type { Outline, Runner } from "../features/hooks/runner.ts";
import { userHooks } from "../features/hooks/user-hooks.ts";
import type { Hooks, HookScope } from "../plan/hooks.ts";
import type { Item } from "./rows/item.ts";
import { leafOf } from "./rows/read.ts";
import type { Rows } from "./rows/rows.ts";
import { fieldsOf, isLeaf, type Field } from "./shape/types.ts";

const ROOTS = ["Query", "Mutation", "Subscription"] as const;

/** The hooks of a mock: `Query.NAME`, `Mutation.NAME`, `TYPE.fields.NAME` for any other field, and `mocks.SCALAR`. */
export class MockHooks {
  readonly #schema: GraphQLSchema;
  readonly #outline: Outline;
  readonly #hooks: Hooks;

  /** Throws a `SchemaError` if the hooks do not load, or name what the API does not have. */
  static async open(
    schema: GraphQLSchema,
    options: EngineOptions,
    runtime: Pick<Runtime, "model" | "limits" | "log">,
  ): Promise<MockHooks> {
    const { runner } = await openRunner(options, runtime.limits, runtime.log);
    const faults = faultsOf(schema, runner.outline);
    if (faults.length === 0) return new MockHooks(schema, runner, runtime);
    runner.close();
    throw new SchemaError(faults.map((message) => ({ severity: "error", message })));
  }

  private constructor(
    schema: GraphQLSchema,
    runner: Runner,
    { model, limits, log }: Pick<Runtime, "limits" | "log"> & { model: Model },
  ) {
    this.#schema = schema;
    this.#outline = runner.outline;
    this.#hooks = userHooks(runner, model, limits, log);
  }

  answers(type: GraphQLObjectType, { name }: Field): boolean {
    const owner = this.#ownerOf(type);
    return hasFunction(
      this.#outline,
      owner === "Query" || owner === "Mutation" ? [owner, name] : [owner, "fields", name],
    );
  }

  resolve(rows: Rows, item: Item, field: Field, args: Entries, scope: HookScope): Promise<unknown> {
    const owner = this.#ownerOf(item.type);
    if (owner === "Query" || owner === "Mutation")
      return this.#hooks.resolve(owner, field.name, [args], scope);
    const row = fieldsOf(item.type)
      .filter(isLeaf)
      .map((each) => [each.name, item.answer?.(each, item) ?? leafOf(rows, item, each)]);
    return this.#hooks.resolve(owner, field.name, [Object.fromEntries(row), args], scope);
  }

  mock(scalar: string): ReturnType<Hooks["mock"]> {
    return this.#hooks.mock(scalar);
  }

  close(): void {
    this.#hooks.close();
  }

  #ownerOf(type: GraphQLObjectType): string {
    return rootNameOf(this.#schema, type) ?? type.name;
  }
}

/** Hooks call the root types by their usual names, whatever the API calls them. */
function rootNameOf(schema: GraphQLSchema, type: GraphQLObjectType): string | undefined {
  return ROOTS.find((root) => schema[`get${root}Type`]() === type);
}

function faultsOf(schema: GraphQLSchema, outline: Outline): string[] {
  if (typeof outline !== "object") return [NOT_AN_OBJECT];
  function functions(path: string, found: Outline, names: readonly string[], kind: string): string[] {
    if (typeof found !== "object") return [`${path} must be an object of functions.`];
    return Object.entries(found).flatMap(([name, value]) => {
      if (!names.includes(name))
        return `${path}.${name} names no ${kind} of the API.${didYouMean(name, names)}`;
      return value === "function" ? [] : `${path}.${name} must be a function.`;
    });
  }

  const typeNames = Object.keys(schema.getTypeMap());
  return Object.entries(outline).flatMap(([name, found]) => {
    if (name === "mocks") return functions(name, found, typeNames, "scalar");
    const root = ROOTS.find((each) => each === name);
    const type = root ? schema[`get${root}Type`]() : schema.getType(name);
    if (!isObjectType(type))
      return `The hooks name \`${name}\`, which is no object type of the API.${didYouMean(name, typeNames)}`;
    const actual = rootNameOf(schema, type);
    if (actual && !root) return `The hooks of ${name} go under ${actual}, whatever the API calls it.`;
    const fields = Object.keys(type.getFields());
    if (root === "Query" || root === "Mutation") return functions(name, found, fields, "field");
    const { fields: given = {}, ...rest } = typeof found === "object" ? found : {};
    const stray = typeof found === "object" ? Object.keys(rest).map((key) => `${name}.${key}`) : [name];
    return [
      ...stray.map(
        (path) =>
          `A mock has no hook ${path}. To answer a field, write ${name}: { fields: { NAME(row, args) { … } } }.`,
      ),
      ...functions(`${name}.fields`, given, fields, "field"),
    ];
  });
}
