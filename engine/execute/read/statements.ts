import type { StoredType } from "../../../schema/model.ts";
import { memoize } from "../../base/memoize.ts";
import type { Filter, Output } from "../../plan/plan.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { selectByKeys, selectOutput } from "../../sql/select.ts";

export interface RowsByKey {
  readonly type: StoredType;
  readonly filter: Filter;
  readonly output: Output;
}

/** The statements of a plan's parts, each made when it is first needed. `--explain` shows these very ones. */
export const statementsIn = memoize((dialect: Dialect) => ({
  output: memoize((output: Output) => selectOutput(dialect, output)),
  rows: memoize(({ type, filter, output }: RowsByKey) => selectByKeys(dialect, type, filter, output)),
}));
