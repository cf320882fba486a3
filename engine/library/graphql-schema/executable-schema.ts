import {
  buildClientSchema,
  defaultFieldResolver,
  introspectionFromSchema,
  GraphQLError,
  isAbstractType,
  isIntrospectionType,
  isNonNullType,
  isObjectType,
  isScalarType,
  isSpecifiedScalarType,
  OperationTypeNode,
  valueFromASTUntyped,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLScalarType,
  type GraphQLSchema,
  type OperationDefinitionNode,
} from "graphql";
import { variablesIn } from "../../base/graphql-version.ts";
import type { Entries } from "../../base/is-object.ts";
import type { Claims } from "../../plan/caller.ts";
import { buildApi } from "../../api/api.ts";
import { subscribe } from "../../features/live/subscribe.ts";
import { executeLogged } from "../../execute/operation-log.ts";
import type { OperationRequest } from "../../execute/execute.ts";
import { resultOf, type EncodedResult, type Result, type ResultError } from "../../base/result.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { RequestSource } from "../../execute/context/account-service.ts";
import { networkOf } from "../../server/caller-id.ts";
import { introspectByCaller } from "./caller-introspection.ts";
import { acceptHostFiles, readHostFiles } from "./host-files.ts";
import { nodesAt, ownOperation, TYPE_KEY } from "./own-operation.ts";
import { builtInScalars } from "../../../schema/scalars/built-in.ts";
import { leafType } from "../../api/leaf-types.ts";

type Resolver = GraphQLFieldResolver<unknown, unknown>;
type Holder = Record<string | number, unknown>;

/**
 * The API with resolvers, for another GraphQL server to run. The first root field has the engine run the whole
 * operation, as one snapshot or one transaction, and every other resolver only hands on a part of that result.
 */
export function executableSchema(runtime: Runtime): GraphQLSchema {
  const { schema, upload } = copyOfApi(runtime);
  if (upload) acceptHostFiles(upload);

  const texts = new WeakMap<OperationDefinitionNode, string>();
  async function requestOf(context: unknown, info: GraphQLResolveInfo): Promise<OperationRequest> {
    if (!texts.has(info.operation))
      texts.set(info.operation, ownOperation(runtime.resolver?.schema ?? runtime.api.schema, info));
    const variables = upload ? ((await readHostFiles(variablesIn(info))) as Entries) : variablesIn(info);
    return {
      query: texts.get(info.operation)!,
      variables,
      auth: callerIn(context),
      source: sourceIn(context),
    };
  }

  // Executors make a new object of variables for each execution, and a context may serve several.
  const runs = new WeakMap<object, { context: unknown; result: Promise<Result> }>();
  const resolveRoot: Resolver = async (_source, _args, context, info) => {
    let run = runs.get(info.variableValues);
    if (!run || run.context !== context) {
      const outcome = requestOf(context, info).then((request) => executeLogged(runtime, request));
      runs.set(
        info.variableValues,
        (run = { context, result: outcome.then((each) => withErrorsInPlace(each, info)) }),
      );
    }
    return rootValue(await run.result, info);
  };

  for (const type of Object.values(schema.getTypeMap())) {
    if (isIntrospectionType(type)) continue;
    if (isScalarType(type) && !isSpecifiedScalarType(type))
      // graphql 17 calls it by the second name.
      Object.assign(type, { serialize: asItIs, coerceOutputValue: asItIs });
    if (isAbstractType(type)) type.resolveType = (row: Holder) => (row[TYPE_KEY] ?? row.__typename) as string;
    if (!isObjectType(type)) continue;

    for (const field of Object.values(type.getFields())) {
      if (type === schema.getSubscriptionType()) {
        field.subscribe = async (_source, _args, context, info) =>
          subscribe(runtime, await requestOf(context, info));
        field.resolve = (outcome: EncodedResult, _args, _context, info) =>
          rootValue(withErrorsInPlace(outcome, info), info);
      } else {
        const isRoot = type === schema.getQueryType() || type === schema.getMutationType();
        field.resolve = isRoot ? resolveRoot : handOn;
      }
    }
  }
  if (runtime.model.guarded) {
    introspectByCaller(schema, (context) => {
      const caller = runtime.callerOf(callerIn(context));
      return caller.unrestricted ? schema : runtime.apiFor(caller).schema;
    });
  }
  return schema;
}

/** A schema of its own, since it is given resolvers and the host may add to it. */
function copyOfApi(runtime: Runtime): { schema: GraphQLSchema; upload?: GraphQLScalarType | undefined } {
  if (runtime.resolver)
    return {
      schema: buildClientSchema(introspectionFromSchema(runtime.resolver.schema), { assumeValid: true }),
    };
  const { schema, registry } = buildApi(runtime.model, {
    ...runtime.options,
    scalarHook: (name) => checkingOnly(runtime.hooks?.scalar(name)),
  });
  if (runtime.model.spellings.sudograph)
    passOnAsGiven(leafType(registry, builtInScalars.Blob) as GraphQLScalarType);
  return { schema, upload: schema.getType(registry.names.fixed("Upload")) as GraphQLScalarType | undefined };
}

const asItIs = (value: unknown): unknown => value;

/** A row that the host's own resolver made has no aliases. */
const handOn: Resolver = (source, args, context, info) =>
  Object.hasOwn(source as Holder, info.path.key)
    ? (source as Holder)[info.path.key]
    : defaultFieldResolver(source, args, context, info);

/** Unlike `engine.execute`, this has no way to full access: a server that forgets `auth` must not give it away. */
function callerIn(context: unknown): Claims | null {
  const auth = (context as { auth?: unknown } | null | undefined)?.auth;
  return typeof auth === "object" ? (auth as Claims | null) : null;
}

/** Guesses at passwords are counted by address, which only the host knows. */
function sourceIn(context: unknown): RequestSource | undefined {
  const address = (context as { address?: unknown } | null | undefined)?.address;
  return typeof address === "string" ? { address: networkOf(address) } : undefined;
}

/** The engine runs a scalar's hook again on what the host passes it, so the host must pass what it was given. */
function checkingOnly(hook: ((value: unknown) => unknown) | undefined): typeof hook {
  return (
    hook &&
    ((value) => {
      hook(value);
      return value;
    })
  );
}

/** Sudograph's `Blob` takes text, so the engine would read the base64 that the host made of it as more text. */
function passOnAsGiven(type: GraphQLScalarType): void {
  const parseValue = checkingOnly(type.parseValue)!;
  const parseLiteral: GraphQLScalarType["parseLiteral"] = (node, variables) =>
    valueFromASTUntyped(node, variables);
  Object.assign(type, { parseValue, coerceInputValue: parseValue, parseLiteral });
}

/** Puts each error in the place that it made null. An executor reports an error that it finds as a value. */
function withErrorsInPlace(outcome: EncodedResult, info: GraphQLResolveInfo): Result {
  const result = resultOf(outcome);
  for (const error of result.errors ?? []) {
    let holder = result.data as Holder | null | undefined;
    for (const key of error.path ?? []) {
      if (!holder || holder instanceof Error) break;
      holder = (holder[key] ??= hostError(error, error.path, info)) as Holder;
    }
  }
  return result;
}

function rootValue({ data, errors = [] }: Result, info: GraphQLResolveInfo): unknown {
  const { key } = info.path;
  if (data) return data[key];

  // A field that may not be null takes the whole result with it, so it tells where the failure really was.
  const required = isNonNullType(info.returnType);
  const own = errors.findLast(({ path }) => path?.[0] === key);
  const error = own ?? errors.at(-1)!;
  if (own ?? required) throw hostError(error, error.path, info);
  if (error.path && info.operation.operation !== OperationTypeNode.MUTATION) return null;
  throw hostError(error, undefined, info);
}

/** Without a path, the executor gives it that of the field being resolved. */
function hostError(
  { message, extensions }: ResultError,
  path: ResultError["path"],
  info: GraphQLResolveInfo,
) {
  return new GraphQLError(message, { extensions, path, nodes: path && nodesAt(info, path) });
}
