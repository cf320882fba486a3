import type { DocumentNode } from "graphql";
import type { Entries } from "../base/is-object.ts";
import { systemCaller, type Auth, type Caller } from "../plan/caller.ts";
import { andThen, type Awaitable } from "../base/awaitable.ts";
import type { Bindings } from "../plan/bindings.ts";
import { badInput, EngineError } from "../base/engine-error.ts";
import type { HookScope, InnerOptions } from "../plan/hooks.ts";
import { Budget } from "../base/limits.ts";
import type { Session } from "../store/session.ts";
import { queryPlan, runQuery } from "./read/run-query.ts";
import { formatError, encodeResult, resultOf, type EncodedResult, type Result } from "../base/result.ts";
import type { Runtime } from "./context/runtime.ts";
import { mutationPlan, runMutation } from "./write/run-mutation.ts";
import type { UnitOfWork } from "./context/unit-of-work.ts";
import type { Documents, Operation } from "./document/documents.ts";
import { InvalidDocument } from "./document/invalid-document.ts";
import {
  hasOperation,
  type Execution,
  type OperationExecution,
  type OperationRequest,
} from "./context/execution.ts";
import { withoutHiddenNames } from "./document/suggestions.ts";
import { coerceVariables } from "./document/variables.ts";

const MAX_LEVEL = 16;

export type { OperationRequest };

/** Runs a query or a mutation. It never throws: every failure is in the result. */
export function execute(
  runtime: Runtime,
  request: OperationRequest,
  parent?: Execution,
  system = false,
): Awaitable<EncodedResult> {
  let execution: OperationExecution;
  try {
    execution = prepare(runtime, request, parent, system);
  } catch (error) {
    return requestFailed(runtime, error);
  }
  return run(execution);
}

/** Reads a request's document and variables. What it throws is for `requestFailed`. */
export function prepare(
  runtime: Runtime,
  request: OperationRequest,
  parent?: Execution,
  system = false,
): OperationExecution {
  const outer = parent?.bindings.budget;
  const budget = new Budget(
    runtime.limits,
    parent?.inAction ? undefined : outer,
    request.callerId ?? outer?.callerId,
  );
  let operation: Operation;
  let variables: Entries;
  try {
    [operation, variables] = system
      ? asWritten(runtime.systemDocuments(), request, budget)
      : (fromTemplate(runtime, request, budget) ?? asWritten(runtime.documents, request, budget));
  } catch (error) {
    const caller = runtime.callerOf(request.auth);
    throw system || caller.unrestricted
      ? error
      : withoutHiddenNames(error, () => runtime.apiFor(caller).schema);
  }
  return new RunningOperation(runtime, request, operation, { variables, budget, system }, parent);
}

function asWritten(documents: Documents, request: OperationRequest, budget: Budget): [Operation, Entries] {
  const operation = documents.operation(request.query, request.operationName, budget);
  return [operation, coerceVariables(operation, request.variables)];
}

/** Undefined where the request must be read as it was written: for an error, or for a mock or a test to see. */
function fromTemplate(
  runtime: Runtime,
  request: OperationRequest,
  budget: Budget,
): [Operation, Entries] | undefined {
  const { query, operationName, variables } = request;
  if (typeof query !== "string" || runtime.resolver || runtime.interceptor) return undefined;
  const { operation, values } = runtime.documents.template(query, budget) ?? {};
  if (!operation || (operationName && operationName !== operation.name)) return undefined;
  try {
    return [operation, coerceVariables(operation, variables ? { ...variables, ...values } : values)];
  } catch {
    return undefined;
  }
}

/** An execution with no operation and no time limit, for hooks and writes that the engine itself starts. */
export function begin(runtime: Runtime, auth: Auth, system = false): Execution {
  return new Running(runtime, auth, { variables: {}, budget: undefined, system });
}

/** The same for a job or a route. Each operation that it runs has its own time, and takes this caller's share. */
export function beginEffects(runtime: Runtime, auth: Auth, callerId: string): Execution {
  const budget = new Budget(runtime.limits, undefined, callerId);
  budget.extend(runtime.limits.effectTimeout);
  return new Running(runtime, auth, { variables: {}, budget, inAction: true });
}

export function run(execution: OperationExecution): Awaitable<EncodedResult> {
  const failed = (error: unknown): EncodedResult =>
    encodeResult({ errors: [formatError(error, execution.runtime.log)], data: null });
  try {
    const { interceptor } = execution.runtime;
    const outcome =
      interceptor && execution.level === 0 ? interceptor.run(execution, dispatch) : dispatch(execution);
    return outcome instanceof Promise ? outcome.catch(failed) : outcome;
  } catch (error) {
    return failed(error);
  }
}

/** The result of a request that could not be run at all. */
export function requestFailed(runtime: Runtime, error: unknown): EncodedResult {
  return encodeResult({
    errors: error instanceof InvalidDocument ? error.errors : [formatError(error, runtime.log)],
  });
}

function dispatch(execution: OperationExecution): Awaitable<EncodedResult> {
  const { resolver, cache } = execution.runtime;
  if (resolver && execution.operation.kind !== "subscription") return resolver.run(execution);
  switch (execution.operation.kind) {
    case "query":
      // Within a transaction or a snapshot, a query reads that.
      if (cache && !execution.session) return cache.answer(execution);
      return andThen(queryPlan(execution), (planned) => runQuery(execution, planned));
    case "mutation":
      if (execution.session && !execution.unit)
        throw badInput("A hook cannot run a mutation from within a query. Make its field a mutation.");
      return andThen(mutationPlan(execution), (planned) => runMutation(execution, planned));
    case "subscription":
      throw badInput(
        "A subscription needs a stream: use subscribe(), a WebSocket, or Accept: text/event-stream.",
      );
  }
}

interface Given extends Pick<Bindings, "variables" | "budget"> {
  readonly system?: boolean | undefined;
  readonly inAction?: boolean;
}

class Running implements Execution, HookScope {
  readonly runtime: Runtime;
  readonly auth: Auth;
  readonly caller: Caller;
  readonly bindings: Bindings;
  readonly level: number;
  readonly parent: Execution | undefined;
  session: Session | undefined;
  unit: UnitOfWork | undefined;
  inAction: boolean;
  #lastInner: Promise<unknown> | undefined;
  /** Shared by an operation and all that its hooks start. */
  readonly #recursion: { endless: boolean };

  constructor(
    runtime: Runtime,
    auth: Auth,
    { variables, budget, system, inAction = false }: Given,
    parent?: Execution,
  ) {
    this.runtime = runtime;
    this.auth = auth;
    this.caller = system ? systemCaller(auth) : runtime.callerOf(auth);
    this.parent = parent;
    this.level = parent && hasOperation(parent) ? parent.level + 1 : 0;
    this.#recursion = this.level > 0 && parent instanceof Running ? parent.#recursion : { endless: false };
    this.session = parent?.session;
    this.unit = parent?.unit;
    this.inAction = inAction;
    this.bindings = {
      variables,
      claims: auth ?? null,
      given: [],
      readFilters: runtime.hooks && new Map(),
      budget,
    };
  }

  get scope(): HookScope {
    return this;
  }

  refuseIfEndless(): void {
    if (!this.#recursion.endless) return;
    throw new EngineError(
      "HOOK_FAILED",
      `Hooks run operations that run hooks more than ${MAX_LEVEL} levels deep.`,
    );
  }

  /** Operations that are started together run one after another, since they share one transaction. */
  execute(query: string | DocumentNode, variables?: Entries, options: InnerOptions = {}): Promise<Result> {
    const inner = async (): Promise<Result> => {
      if (this.level >= MAX_LEVEL) this.#recursion.endless = true;
      this.refuseIfEndless();
      const auth = "auth" in options ? options.auth : this.auth;
      const { operationName, system } = options;
      const outcome = await execute(this.runtime, { query, variables, auth, operationName }, this, system);
      this.refuseIfEndless();
      return resultOf(outcome);
    };
    const result = this.#lastInner ? this.#lastInner.then(inner, inner) : inner();
    this.#lastInner = result;
    return result;
  }
}

class RunningOperation extends Running implements OperationExecution {
  readonly operation: Operation;
  readonly request: OperationRequest;

  constructor(
    runtime: Runtime,
    request: OperationRequest,
    operation: Operation,
    given: Given,
    parent?: Execution,
  ) {
    super(runtime, request.auth, given, parent);
    this.request = request;
    this.operation = operation;
  }

  as(auth: Auth): OperationExecution {
    const given = { ...this.bindings, system: this.caller.system };
    return new RunningOperation(this.runtime, { ...this.request, auth }, this.operation, given, this);
  }
}
