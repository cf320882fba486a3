import {
  GraphQLID,
  GraphQLObjectType,
  GraphQLSchema,
  Kind,
  specifiedDirectives,
  type GraphQLNamedType,
} from "graphql";
import type { AbstractType, Model, ResolvedField, StoredType } from "../../schema/model.ts";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import { ACCOUNT_MUTATIONS, ACCOUNT_QUERIES, accountField, type FlowName } from "./account-fields.ts";
import { FEDERATION_FIELDS, federationField, type FederationField } from "./federation-fields.ts";
import { lazily } from "../base/memoize.ts";
import { carried, nonNull, TypeRegistry, type Audience, type FieldConfig } from "./type-registry.ts";
import { claimName } from "./claim-name.ts";
import { declaredDirective, declaredField } from "./declared-types.ts";
import { LazySchema } from "./lazy-schema.ts";
import { leafType } from "./leaf-types.ts";
import { Names } from "./names.ts";
import {
  EVENTS,
  READS,
  WRITES,
  type EventVerb,
  type ReadVerb,
  type RootKind,
  type WriteVerb,
} from "./root-fields.ts";
import { isNode, namedType, nodeInterface } from "./row-types.ts";
import { INIT_FIELD, initNames } from "./sudograph.ts";

/** What a root field does. */
export type Root =
  | { readonly kind: "read"; readonly verb: ReadVerb; readonly type: StoredType | AbstractType }
  | { readonly kind: "write"; readonly verb: WriteVerb; readonly type: StoredType }
  | { readonly kind: "event"; readonly verb: EventVerb; readonly type: StoredType }
  | { readonly kind: "custom"; readonly owner: "Query" | "Mutation"; readonly field: ResolvedField }
  | { readonly kind: "account"; readonly name: FlowName | "me" }
  | { readonly kind: "federation"; readonly name: FederationField }
  | { readonly kind: "init"; readonly name: string }
  | { readonly kind: "node" }
  | { readonly kind: "model" };

export interface Api {
  readonly model: Model;
  /** It has no resolvers: operations are planned, not resolved. It is made on first use. */
  readonly schema: GraphQLSchema;
  /** The same, for validation and planning. */
  readonly lazySchema: GraphQLSchema;
  /** The meaning of each root field, by its name. */
  readonly roots: Readonly<Record<"query" | "mutation" | "subscription", ReadonlyMap<string, Root>>>;
  readonly registry: TypeRegistry;
}

export interface ApiOptions {
  readonly prefix?: string | undefined;
  readonly readOnly?: boolean | undefined;
  readonly federation?: boolean | undefined;
  /** Leaves out what these callers could never use. */
  readonly audience?: Audience | undefined;
  readonly scalarHook?: TypeRegistry["scalarHook"] | undefined;
}

const EVERYONE: Audience = { may: () => true };

export function buildApi(model: Model, options: ApiOptions = {}): Api {
  const { prefix = "", audience = EVERYONE, scalarHook = () => undefined } = options;
  const registry = new TypeRegistry(model, new Names(model, prefix), audience, scalarHook);
  const lookup = (name: string): GraphQLNamedType => namedType(registry, name);

  const roots = {
    query: nameRoots(prefix, [
      ...custom("Query", model.queries),
      ...generated(model, "read", READS),
      ...ofAccounts(model, ["me", ...(Object.keys(ACCOUNT_QUERIES) as FlowName[])]),
      { kind: "node" },
      { kind: "model" },
      ...(options.federation ? FEDERATION_FIELDS.map((name): Root => ({ kind: "federation", name })) : []),
    ]),
    mutation: nameRoots(
      prefix,
      options.readOnly
        ? []
        : [
            ...custom("Mutation", model.mutations),
            ...generated(model, "write", WRITES),
            ...ofAccounts(model, Object.keys(ACCOUNT_MUTATIONS) as FlowName[]),
            ...initNames(model).map((name): Root => ({ kind: "init", name })),
          ],
    ),
    subscription: nameRoots(
      prefix,
      [...generated(model, "event", EVENTS), ...generated(model, "read", READS)].filter(
        (root) => "type" in root && root.type.kind === "stored" && root.type.operations.subscribe,
      ),
    ),
  };

  const rootType = (operation: keyof typeof roots, description: string) =>
    lazily(() => {
      const fields = [...roots[operation]].flatMap(([name, root]) => {
        const config = rootField(registry, root);
        return config ? [[name, config] as const] : [];
      });
      if (fields.length === 0) return undefined;
      return registry.once(
        registry.names.roots[operation],
        (name) => new GraphQLObjectType({ name, description, fields: Object.fromEntries(fields) }),
      );
    });
  const query = rootType("query", "Reads. One operation sees one snapshot.");
  const mutation = rootType("mutation", "Writes. One operation is one transaction.");
  const subscription = rootType(
    "subscription",
    "Events for changed rows, and queries that are sent again when their result changes.",
  );
  const directives = [
    ...specifiedDirectives,
    ...model.definitions.flatMap((node) =>
      node.kind === Kind.DIRECTIVE_DEFINITION ? [declaredDirective(node, lookup)] : [],
    ),
  ];

  const whole = lazily(
    () =>
      new GraphQLSchema({
        query: query(),
        mutation: mutation(),
        subscription: subscription(),
        types: implementations(registry).map(lookup),
        directives,
        // Valid by construction, as the tests check.
        assumeValid: true,
      }),
  );
  const known = (name: string): GraphQLNamedType | undefined =>
    registry.made(name) ?? (model.types.has(name) ? lookup(name) : undefined);
  return {
    model,
    roots,
    registry,
    lazySchema: new LazySchema({ query, mutation, subscription, directives, known, whole }),
    get schema() {
      return whole();
    },
  };
}

/** The types that may be reached only through an interface, which graphql-js would not find by itself. */
function implementations(registry: TypeRegistry): string[] {
  const { types, definitions } = registry.model;
  return [
    ...[...types.values()].filter((type) => registry.readable(type)).map(({ name }) => name),
    ...definitions.flatMap((node) =>
      node.kind === Kind.OBJECT_TYPE_DEFINITION && node.interfaces?.length ? [node.name.value] : [],
    ),
  ];
}

function custom(owner: "Query" | "Mutation", fields: readonly ResolvedField[]): Root[] {
  return fields.map((field) => ({ kind: "custom", owner, field }));
}

function ofAccounts({ accounts }: Model, names: readonly (FlowName | "me")[]): Root[] {
  return accounts ? names.map((name) => ({ kind: "account", name })) : [];
}

function generated(model: Model, kind: "read" | "write" | "event", kinds: Record<string, RootKind>): Root[] {
  const stored = [...model.types.values()].flatMap((type) =>
    Object.entries(kinds)
      .filter(([, { flags }]) => !type.historyOf && flags.every((flag) => type.operations[flag]))
      .map(([verb]) => ({ kind, verb, type }) as Root),
  );
  if (kind !== "read") return stored;

  const interfaces = [...model.abstracts.values()].filter(
    (type) => type.kind === "interface" && type.members.some(({ operations }) => operations.read),
  );
  return [
    ...stored,
    ...interfaces.flatMap((type) =>
      (["read", "aggregate"] as const).map((verb): Root => ({ kind, verb, type })),
    ),
  ];
}

/** The user's own fields keep their names, and then those made from the longer type name. */
function nameRoots(prefix: string, roots: readonly Root[]): Map<string, Root> {
  const precedence = (root: Root): number =>
    root.kind === "custom" ? Infinity : "type" in root ? root.type.name.length : 0;
  const wanted = (root: Root): string => {
    if (root.kind === "custom") return root.field.name;
    if (root.kind === "federation") return root.name;
    if (root.kind === "init" || root.kind === "account") return prefix + root.name;
    return prefix + ("type" in root ? root.verb + root.type.name : root.kind === "node" ? "node" : "_model");
  };
  const taken = new Set<string>();
  const names = new Map(
    roots
      .toSorted((a, b) => precedence(b) - precedence(a) || 0)
      .map((root) => [root, claimName(wanted(root), taken)]),
  );
  return new Map(roots.map((root) => [names.get(root)!, root]));
}

function rootField(registry: TypeRegistry, root: Root): FieldConfig | undefined {
  switch (root.kind) {
    case "custom":
      if (!registry.audience.may(root.field, "READ")) return undefined;
      return {
        ...declaredField(root.field.definition, (name) => namedType(registry, name)),
        ...carried(root.field, "Answered by a hook."),
      };
    case "node":
      if (
        ![...registry.model.types.values()].some(
          (type) => isNode(type) && type.operations.get && registry.readable(type),
        )
      )
        return undefined;
      return {
        type: nodeInterface(registry),
        args: { nodeId: { type: nonNull(GraphQLID), description: "A row's nodeId." } },
        description: "A row of any type, by its nodeId.",
      };
    case "init":
      return registry.model.guarded &&
        !registry.audience.may(registry.model.types.get(root.name.slice("init".length))!, "CREATE")
        ? undefined
        : INIT_FIELD;
    case "account":
      return accountField(registry, root.name);
    case "federation":
      return federationField(registry, root.name);
    case "model":
      return {
        type: nonNull(leafType(registry, builtInScalars.JSON)),
        description: "The types, fields, defaults and constraints, for form builders.",
      };
    default: {
      const { type } = root;
      const { actions, build } = { ...READS, ...WRITES, ...EVENTS }[root.verb];
      const allowed =
        type.kind === "stored"
          ? actions.every((action) => registry.audience.may(type, action))
          : registry.readable(type);
      return allowed ? build(registry, type as StoredType) : undefined;
    }
  }
}
