import {
  GraphQLSchema,
  isUnionType,
  specifiedScalarTypes,
  type GraphQLAbstractType,
  type GraphQLDirective,
  type GraphQLInterfaceType,
  type GraphQLNamedType,
  type GraphQLObjectType,
} from "graphql";

type RootType = () => GraphQLObjectType | undefined;

export interface SchemaParts {
  readonly query: RootType;
  readonly mutation: RootType;
  readonly subscription: RootType;
  readonly directives: readonly GraphQLDirective[];
  /** A type that has been made already, or that is one of the schema's own. */
  readonly known: (name: string) => GraphQLNamedType | undefined;
  readonly whole: () => GraphQLSchema;
}

/**
 * The API as validation and planning see it. A `GraphQLSchema` makes every field of every type at once, which
 * for a large model takes seconds. This makes only what an operation reaches, and turns to the whole for the rest.
 */
export class LazySchema extends GraphQLSchema {
  readonly #parts: SchemaParts;

  constructor(parts: SchemaParts) {
    super({ directives: parts.directives, assumeValid: true });
    this.#parts = parts;
  }

  override getQueryType(): GraphQLObjectType | undefined {
    return this.#parts.query();
  }

  override getMutationType(): GraphQLObjectType | undefined {
    return this.#parts.mutation();
  }

  override getSubscriptionType(): GraphQLObjectType | undefined {
    return this.#parts.subscription();
  }

  override getType(name: string): GraphQLNamedType | undefined {
    const { known, query, mutation, whole } = this.#parts;
    const standard = super.getTypeMap()[name] ?? specifiedScalarTypes.find((scalar) => scalar.name === name);
    // Making a root type makes the types of its arguments, which are those that variables usually have.
    return (
      standard ??
      known(name) ??
      (query() && known(name)) ??
      (mutation() && known(name)) ??
      whole().getTypeMap()[name]
    );
  }

  override getTypeMap(): ReturnType<GraphQLSchema["getTypeMap"]> {
    return this.#parts.whole().getTypeMap();
  }

  override getImplementations(type: GraphQLInterfaceType): ReturnType<GraphQLSchema["getImplementations"]> {
    return this.#parts.whole().getImplementations(type);
  }

  override isSubType(abstract: GraphQLAbstractType, type: GraphQLObjectType | GraphQLInterfaceType): boolean {
    return isUnionType(abstract)
      ? abstract.getTypes().includes(type as GraphQLObjectType)
      : type.getInterfaces().includes(abstract);
  }
}
