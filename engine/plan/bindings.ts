import type { StoredType } from "../../schema/model.ts";
import type { Budget } from "../base/limits.ts";

/** What differs between two runs of one plan. */
export interface Bindings {
  readonly variables: Readonly<Record<string, unknown>>;
  readonly claims: Readonly<Record<string, unknown>> | null;
  /** Values that the engine itself supplies, such as the keys of the rows just written. */
  readonly given: readonly unknown[];
  /** What each type's `beforeRead` hooks returned for this request, as a JSON list of filters. */
  readonly readFilters?: Map<StoredType, string> | undefined;
  readonly budget?: Budget | undefined;
}

/** A value that is known only when a plan is run. */
export type Operand<Value = unknown> = (bindings: Bindings) => Value;

export const NO_BINDINGS: Bindings = { variables: {}, claims: null, given: [] };

export function given<Value = unknown>(index: number): Operand<Value> {
  return (bindings) => bindings.given[index] as Value;
}

export function giving(bindings: Bindings, values: readonly unknown[]): Bindings {
  const { variables, claims, readFilters, budget } = bindings;
  return { variables, claims, given: values, readFilters, budget };
}
