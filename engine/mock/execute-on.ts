import {
  defaultFieldResolver,
  execute,
  GraphQLError,
  isIntrospectionType,
  Kind,
  responsePathAsArray,
  type ExecutionResult,
  type GraphQLFieldResolver,
} from "graphql";
import { andThen, type Awaitable } from "../base/awaitable.ts";
import { badInput, EngineError } from "../base/engine-error.ts";
import type { Entries } from "../base/is-object.ts";
import { limitExceeded } from "../base/limits.ts";
import { memoize } from "../base/memoize.ts";
import {
  encodeResult,
  formatError,
  resultOf,
  type EncodedResult,
  type Result,
  type ResultError,
} from "../base/result.ts";
import type { OperationExecution, OperationRequest } from "../execute/context/execution.ts";
import { prepare } from "../execute/execute.ts";
import type { HookScope } from "../plan/hooks.ts";
import { bindMutation } from "./bind/bind-mutation.ts";
import { payloadOf } from "./bind/payload.ts";
import { present, resolveField } from "./bind/resolve-field.ts";
import { runMutation } from "./bind/run-mutation.ts";
import { runGenerated, WRITE_IN_QUERY } from "./generated-api.ts";
import type { MockHooks } from "./mock-hooks.ts";
import { Item } from "./rows/item.ts";
import type { Change, Rows } from "./rows/rows.ts";
import type { Field } from "./shape/types.ts";

const bindingsOf = memoize((schema: Rows["schema"]) =>
  memoize((field: Field) => bindMutation(schema, field) ?? null),
);

/** Runs an operation on some rows, with graphql-js. For a subscription, `change` is the event to tell of. */
export function executeOn(
  rows: Rows,
  execution: OperationExecution,
  hooks: MockHooks | undefined,
  change?: Change,
): Awaitable<EncodedResult> {
  const { schema, root } = rows;
  const { operation, runtime, request, bindings } = execution;
  const { budget } = bindings;
  /** A limit fails the whole operation, and not each field that is left. */
  let excess: unknown;

  function valueOf(item: Item, field: Field, args: Entries): unknown {
    if (hooks?.answers(item.type, field)) {
      const call = () => hooks.resolve(rows, item, field, args, scopeOf(rows, execution));
      const answer = item.type === schema.getMutationType() ? rows.atomically(call) : call();
      return answer.then((value) => present(rows, item, field, value, args));
    }
    if (item.type === schema.getMutationType()) {
      const binding = bindingsOf(schema)(field) ?? undefined;
      return rows.atomically(() => present(rows, item, field, runMutation(rows, field, binding, args), {}));
    }
    if (item.type !== schema.getSubscriptionType()) return resolveField(rows, item, field, args);
    if (!change) return resolveField(rows, root, field, args);
    return present(
      rows,
      item,
      field,
      payloadOf(rows, field, { items: [change.item], inputs: args, action: change.action }),
      {},
    );
  }

  const fieldResolver: GraphQLFieldResolver<unknown, unknown> = (source, args: Entries, context, info) => {
    if (isIntrospectionType(info.parentType)) return defaultFieldResolver(source, args, context, info);
    if (excess) return null;
    try {
      budget?.spend(String(info.path.key).length + 8);
      if (
        responsePathAsArray(info.path).filter((key) => typeof key === "string").length >
        runtime.limits.maxDepth
      )
        throw limitExceeded(runtime.limits, "maxDepth");
    } catch (error) {
      excess = error;
      return null;
    }
    const failure =
      execution.level === 0 && runtime.interceptor?.failureOf(info.parentType, info.fieldName, execution);
    if (failure) throw failure;
    return valueOf(source as Item, info.parentType.getFields()[info.fieldName]!, args);
  };

  function encoded({ data, errors }: ExecutionResult): EncodedResult {
    if (excess) throw excess;
    return encodeResult({
      ...(errors && { errors: errors.map(formatted) }),
      ...(data !== undefined && { data }),
    });
  }

  function formatted(error: GraphQLError): ResultError {
    const cause = error.originalError ?? error;
    // graphql-js says so with a plain error where a hook's result does not fit its type.
    const isMisfit = cause instanceof GraphQLError || cause.message.startsWith("Cannot return null");
    const { message, extensions } = isMisfit
      ? new EngineError(error.path ? "HOOK_FAILED" : "BAD_USER_INPUT", cause.message)
      : formatError(cause, runtime.log);
    return { ...error.toJSON(), message, extensions };
  }

  const type = schema.getRootType(operation.node.operation)!;
  const result = execute({
    schema,
    document: { kind: Kind.DOCUMENT, definitions: [operation.node, ...operation.fragments.values()] },
    rootValue: type === root.type ? root : new Item(type, { id: "", origin: "seeded", values: {} }),
    variableValues: request.variables,
    fieldResolver,
    typeResolver: (item: Item) => item.type.name,
  });
  return andThen("then" in result ? Promise.resolve(result) : result, encoded);
}

/** A hook's `ctx.execute` has the generated API, and else the mocked one as it answers without hooks. */
function scopeOf(rows: Rows, execution: OperationExecution): HookScope {
  const { runtime, operation } = execution;
  const { auth } = execution.request;
  const mayWrite = operation.kind === "mutation";
  async function run(request: OperationRequest): Promise<Result> {
    const generated = await runGenerated(rows, request, mayWrite, runtime.options);
    if (generated && "data" in generated) return generated;
    try {
      const inner = prepare(runtime, request, execution);
      if (inner.operation.kind !== "query" && !mayWrite) throw badInput(WRITE_IN_QUERY);
      return resultOf(await executeOn(rows, inner, undefined));
    } catch (error) {
      if (generated) return generated;
      throw error instanceof EngineError
        ? error
        : new EngineError("GRAPHQL_VALIDATION_FAILED", (error as Error).message);
    }
  }
  const failed = (error: unknown): Result => ({ errors: [formatError(error, runtime.log)] });
  const scope = {
    auth,
    runtime,
    execute: (query, variables, options) =>
      run({ query, variables, auth, operationName: options?.operationName }).catch(failed),
  } satisfies HookScope & Pick<OperationExecution, "runtime">;
  return scope;
}
