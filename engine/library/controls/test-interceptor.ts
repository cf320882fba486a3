import { print, type GraphQLObjectType, type GraphQLSchema } from "graphql";
import { didYouMean } from "../../../schema/did-you-mean.ts";
import { badInput, EngineError, type ErrorCode } from "../../base/engine-error.ts";
import type { EncodedResult } from "../../base/result.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import type { Interceptor } from "../../execute/context/interceptor.ts";
import type { Follow, Results, Run } from "../../execute/context/resolver.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { checkFailOptions } from "../check-options.ts";
import type { Controls, RecordedOperation } from "./controls.ts";
import { followFailing, rootFields, runFailing } from "./fail-fields.ts";

interface Failure {
  readonly type: string;
  readonly field: string;
  readonly error: EngineError;
  readonly times: number;
  /** The operations that it has failed in. */
  readonly victims: Set<object>;
}

interface Gate {
  readonly operation: string | undefined;
  readonly opened: Promise<void>;
  reach(): void;
  open(): void;
}

/** Carries out an engine's `Controls`. It stands before operations only once one of them has been used. */
export class TestInterceptor implements Interceptor {
  readonly #runtime: Runtime;
  readonly #failures = new Set<Failure>();
  readonly #gates = new Set<Gate>();
  readonly #records: RecordedOperation[][] = [];

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  readonly controls: Controls = {
    fail: (name, given = {}) => {
      const options = typeof given === "string" ? { message: given } : given;
      checkFailOptions(options);
      const { message = `${name} failed.`, code = "INTERNAL", times = Infinity } = options;
      const error = new EngineError(code as ErrorCode, message);
      const failure = { ...fieldCalled(this.#schema, name), error, times, victims: new Set<object>() };
      this.#runtime.interceptor = this;
      this.#failures.add(failure);
      return () => void this.#failures.delete(failure);
    },
    hold: (operation) => {
      if (operation !== undefined && typeof operation !== "string")
        throw badInput("hold takes the name of an operation or of a root field, or nothing.");
      let [reach, open] = [(): void => {}, (): void => {}];
      const reached = new Promise<void>((resolve) => (reach = resolve));
      const gate = {
        operation: operation?.split(".").at(-1),
        opened: new Promise<void>((resolve) => (open = resolve)),
        reach,
        open,
      };
      this.#runtime.interceptor = this;
      this.#gates.add(gate);
      return { reached, release: () => this.#release(gate) };
    },
    record: () => {
      this.#runtime.interceptor = this;
      this.#records.push([]);
      return this.#records.at(-1)!;
    },
  };

  /** Closing waits for running operations, so none may stay held. */
  releaseAll(): void {
    for (const gate of this.#gates) this.#release(gate);
  }

  async run(execution: OperationExecution, proceed: Run): Promise<EncodedResult> {
    const entry = this.#note(execution);
    const started = Date.now();
    const gates = [...this.#gates].filter(
      ({ operation }) => !operation || operation === entry.name || entry.fields.includes(operation),
    );
    for (const gate of gates) gate.reach();
    for (const gate of gates) await gate.opened;
    // The wait stands for the network, so it does not count toward the timeout.
    execution.bindings.budget?.extend(Date.now() - started);

    const isPlanned = this.#failures.size > 0 && !execution.runtime.resolver;
    const outcome = await (isPlanned ? runFailing(execution, this, proceed) : proceed(execution));
    if (outcome.errors) entry.errors = outcome.errors;
    return outcome;
  }

  follow(execution: OperationExecution, proceed: Follow): Results {
    this.#note(execution);
    return execution.runtime.resolver ? proceed(execution) : followFailing(execution, this, proceed);
  }

  failureOf(type: GraphQLObjectType, field: string, occasion: object): EngineError | undefined {
    const owners = [type, ...type.getInterfaces()].map(({ name }) => name);
    const failure = [...this.#failures].find(
      (each) =>
        each.field === field &&
        owners.includes(each.type) &&
        (each.victims.size < each.times || each.victims.has(occasion)),
    );
    if (failure && failure.times < Infinity) failure.victims.add(occasion);
    return failure?.error;
  }

  get #schema(): GraphQLSchema {
    return this.#runtime.resolver?.schema ?? this.#runtime.api.lazySchema;
  }

  #release(gate: Gate): void {
    this.#gates.delete(gate);
    gate.open();
  }

  #note(execution: OperationExecution): RecordedOperation {
    const { operation, request } = execution;
    const entry: RecordedOperation = {
      kind: operation.kind,
      name: operation.name,
      fields: rootFields(execution, this.#schema).map(({ name }) => name.value),
      query: typeof request.query === "string" ? request.query : print(request.query),
      variables: { ...request.variables },
    };
    for (const record of this.#records) record.push(entry);
    return entry;
  }
}

function fieldCalled(schema: GraphQLSchema, name: string): { type: string; field: string } {
  const [, owner, field] = /^(\w+)\.(\w+)$/.exec(String(name)) ?? [];
  if (!owner || !field) throw badInput('fail takes a type and its field, as in fail("Query.posts").');
  const roots: Record<string, unknown> = {
    Query: schema.getQueryType(),
    Mutation: schema.getMutationType(),
    Subscription: schema.getSubscriptionType(),
  };
  const type = (Object.hasOwn(roots, owner) ? roots[owner] : schema.getType(owner)) as
    GraphQLObjectType | undefined;
  if (!type?.getFields)
    throw badInput(
      `The API has no type \`${owner}\` with fields.${didYouMean(owner, Object.keys(schema.getTypeMap()))}`,
    );
  if (!type.getFields()[field])
    throw badInput(`${owner} has no field \`${field}\`.${didYouMean(field, Object.keys(type.getFields()))}`);
  return { type: type.name, field };
}
