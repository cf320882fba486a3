import type { FragmentDefinitionNode } from "graphql";
import type { StoredType } from "../../schema/model.ts";
import type { Entries } from "../base/is-object.ts";
import type { Caller } from "./caller.ts";
import type { Api } from "../api/api.ts";
import type { Bindings, Operand } from "./bindings.ts";
import type { Hooks } from "./hooks.ts";
import { tooComplex, type Limits } from "../base/limits.ts";
import { LONG_VALUE, Repeats } from "../base/repeats.ts";
import { Late } from "./late-values.ts";
import type { Hole } from "./hole.ts";
import type { Output } from "./plan.ts";

/** More than one statement can hold, so that the rules of a wide operation fit too. */
const MAX_CONDITIONS = 50_000;

type Fact = string | number | boolean | undefined;

export interface Assumption {
  readonly read: Operand<Fact>;
  readonly value: Fact;
}

export interface Setting {
  readonly api: Api;
  readonly limits: Limits;
  readonly hooks: Hooks | undefined;
  readonly systemApi?: () => Api;
}

/** One plan in the making, and what it turns out to depend on. */
export class Planning {
  readonly api: Api;
  readonly limits: Limits;
  readonly hooks: Hooks | undefined;
  readonly caller: Caller;
  readonly #bindings: Bindings;
  #conditions = 0;
  #repeats: Repeats | undefined;

  /** The operation's variables, with a `Late` for each value that is not part of their shape. */
  variables: Entries = {};
  fragments: ReadonlyMap<string, FragmentDefinitionNode> = new Map();
  fieldCount = 0;
  /** Whether all its root fields are read by one statement. */
  isQuery = false;
  /** Whether the result has lists, and so may be long. */
  large = false;

  readonly holes: Hole[] = [];
  readonly assumptions: Assumption[] = [];
  /** Every table that the plan reads, its filters and rules included. */
  readonly tables = new Set<string>();
  /** The types whose `beforeRead` filters it needs. */
  readonly hookedTypes = new Set<StoredType>();

  constructor({ api, limits, hooks, systemApi }: Setting, caller: Caller, bindings: Bindings) {
    this.api = caller.system ? systemApi!() : api;
    this.limits = limits;
    // Read hooks narrow and mask what callers see, as rules do.
    this.hooks = caller.system ? undefined : hooks;
    this.caller = caller;
    this.#bindings = bindings;
  }

  /** Looks at a fact about this run's values. The plan is reused only where the fact is the same. */
  assume<Value extends Fact>(read: Operand<Value>): Value {
    const value = read(this.#bindings);
    this.assumptions.push({ read, value });
    return value;
  }

  /** Counts conditions before they are planned: one variable may hold many, and be used by many fields. */
  countConditions(count: number): void {
    if ((this.#conditions += count) > MAX_CONDITIONS) throw tooComplex();
    this.checkTime();
  }

  /**
   * Counts a filter's use of a variable, at no more than the bytes that it will be bound as. So a query whose statement
   * would be refused for its repeats is not planned to its end first.
   */
  countUse(operand: unknown): void {
    if (!this.isQuery || !(operand instanceof Late) || this.#bindings.budget?.callerId === undefined) return;
    const value = operand.read(this.#bindings);
    if ((typeof value === "string" || Array.isArray(value)) && value.length >= LONG_VALUE)
      (this.#repeats ??= new Repeats()).count(value, value.length >> 1);
  }

  checkTime(): void {
    this.#bindings.budget?.foresee(0);
  }

  hole(hole: Hole, payload: Output = { kind: "constant", json: "null" }): Extract<Output, { kind: "hole" }> {
    return { kind: "hole", id: this.holes.push(hole) - 1, payload };
  }
}
