import {
  GraphQLBoolean,
  GraphQLDeprecatedDirective,
  getDirectiveValues,
  GraphQLInputObjectType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLFieldConfig,
  type GraphQLInputFieldConfig,
  type GraphQLNamedType,
  type GraphQLNullableType,
} from "graphql";
import type { Action, Composite, Field, Model, Named, StoredType } from "../../schema/model.ts";
import type { FixedName, Names, Role, Subject } from "./names.ts";

/** What the callers for whom an API is built could use, on some row. */
export interface Audience {
  /** For `ctx.execute` with `system: true`, which also reaches the fields that the API leaves out. */
  readonly system?: boolean;
  may(subject: StoredType | Field, action: Action): boolean;
}

export type InputField = readonly [name: string, config: GraphQLInputFieldConfig];
export type FieldConfig = GraphQLFieldConfig<unknown, unknown>;
export type OutputField = readonly [name: string, config: FieldConfig];

/** The types of one API, each made when it is first asked for. */
export class TypeRegistry {
  readonly model: Model;
  readonly names: Names;
  readonly audience: Audience;
  /** Checks the values of a declared scalar. */
  readonly scalarHook: (name: string) => ((value: unknown) => unknown) | undefined;
  readonly #types = new Map<string, GraphQLNamedType>();

  constructor(model: Model, names: Names, audience: Audience, scalarHook: TypeRegistry["scalarHook"]) {
    this.model = model;
    this.names = names;
    this.audience = audience;
    this.scalarHook = scalarHook;
  }

  once<Type extends GraphQLNamedType>(name: string, make: (name: string) => Type): Type {
    let type = this.#types.get(name);
    if (!type) this.#types.set(name, (type = make(name)));
    return type as Type;
  }

  made(name: string): GraphQLNamedType | undefined {
    return this.#types.get(name);
  }

  /** An object type that is the same for every model, but for its name. */
  fixedObject(
    fixed: FixedName,
    description: string,
    fields: () => Record<string, FieldConfig>,
  ): GraphQLObjectType {
    return this.once(this.names.fixed(fixed), (name) => new GraphQLObjectType({ name, description, fields }));
  }

  object(subject: Subject, role: Role, description: string, fields: () => OutputField[]): GraphQLObjectType {
    return this.once(
      this.names.of(subject, role),
      (name) => new GraphQLObjectType({ name, description, fields: () => neverEmpty(fields()) }),
    );
  }

  /** An input that shapes a plan, such as a filter or an order. */
  input(
    subject: Subject,
    role: Role,
    description: string,
    fields: () => InputField[],
    isData = false,
  ): GraphQLInputObjectType {
    return this.once(
      this.names.of(subject, role),
      (name) =>
        new GraphQLInputObjectType({
          name,
          description,
          fields: () => neverEmpty(fields()),
          extensions: { isData, role },
        }),
    );
  }

  /** An input that is only data to be written. One plan serves all its values. */
  dataInput(
    subject: Subject,
    role: Role,
    description: string,
    fields: () => InputField[],
  ): GraphQLInputObjectType {
    return this.input(subject, role, description, fields, true);
  }

  readable(type: Composite): boolean {
    if (type.kind === "stored") return this.audience.may(type, "READ");
    return (
      type.kind === "embedded" ||
      type.members.length === 0 ||
      type.members.some((member) => this.readable(member))
    );
  }

  /** Whether the audience could read a field. */
  shows(field: Field): boolean {
    return this.audience.may(field, "READ") && (field.kind !== "relation" || this.readable(field.target));
  }
}

/** GraphQL has no empty types, and tools refuse a whole schema that has one. Rules can leave an audience with such a type. */
export function neverEmpty<Config>(fields: readonly (readonly [string, Config])[]) {
  const standIn = { type: GraphQLBoolean, description: "Not usable. Your roles have no field of this type." };
  return Object.fromEntries<Config | typeof standIn>(fields.length > 0 ? fields : [["_none", standIn]]);
}

export function nonNull<Type extends GraphQLNullableType>(type: Type): GraphQLNonNull<Type> {
  return new GraphQLNonNull(type);
}

export function nonNullIf<Type extends GraphQLNullableType>(
  required: boolean,
  type: Type,
): Type | GraphQLNonNull<Type> {
  return required ? nonNull(type) : type;
}

/** `[Type!]` */
export function listOf<Type extends GraphQLNullableType>(type: Type): GraphQLList<GraphQLNonNull<Type>> {
  return new GraphQLList(nonNull(type));
}

/** What carries over from a part of the schema to its counterpart in the API. */
export function carried(part: Named, fallback: string) {
  const { directives = [] } = part;
  const deprecation =
    directives.length > 0 ? getDirectiveValues(GraphQLDeprecatedDirective, { directives }) : undefined;
  return {
    description: part.description || fallback,
    deprecationReason: deprecation?.reason as string | undefined,
    extensions: { directives: directives.filter(({ name }) => name.value !== "deprecated") },
  };
}
