import type { End, Field, RelationField } from "../../schema/model.ts";
import type { Operand } from "../bindings.ts";
import type { Limits } from "../limits.ts";
import type { LinkReach } from "./join.ts";
import type { Operands } from "./operators.ts";
import type { Filter } from "./plan.ts";

/** The data as one reader sees it: a caller, or a rule, which sees all of it. */
export interface View extends LinkReach {
  readonly limits: Limits;
  /** A relation's ends, each with the rows that exist for the reader. Throws if it may read none of the types. */
  targets(field: RelationField): { end: End; filter: Filter }[];
  /** Throws unless the reader may read the field on every row, as it must to filter, order or group by it. */
  mustRead(field: Field): void;
  readonly operands: Operands;
  /** The length of a list operand, for a plan that depends on it. */
  readonly lengthOf: (list: Operand) => number;
  /** Called for a filter on a field that holds no operator. */
  readonly noOperators?: ((subject: string) => void) | undefined;
}
