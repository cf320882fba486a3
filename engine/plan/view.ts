import type { Column, End, Field, MatchedField, RelationField, StoredType } from "../../schema/model.ts";
import type { Operand } from "./bindings.ts";
import type { Limits } from "../base/limits.ts";
import { joinOf, type LinkReach } from "./join.ts";
import type { Operands } from "./operators.ts";
import type { Filter, Source } from "./plan.ts";
import type { Spellings } from "../../schema/spellings.ts";

/** The data as one reader sees it: a caller, or a rule, which sees all of it. */
export interface View extends LinkReach {
  readonly limits: Limits;
  /** Set for a caller, whose filters may be in another tool's spelling. */
  readonly spellings?: Spellings;
  /** A relation's ends, each with the rows that exist for the reader. Throws if it may read none of the types. */
  targets(field: RelationField): { end: End; filter: Filter }[];
  /** Throws unless the reader may read the field on every row, as it must to filter, order or group by it. */
  mustRead(field: Field): void;
  /** The rows on which a `@matches` field is true. */
  matches(type: StoredType, field: MatchedField): Filter;
  readonly operands: Operands;
  /** The length of a list operand, for a plan that depends on it. */
  readonly lengthOf: (list: Operand) => number;
  /** Told how many conditions are about to be planned. It may throw, to stop that. */
  readonly count?: ((conditions: number) => void) | undefined;
  /** Called for a filter on a field that holds no operator. */
  readonly noOperators?: ((subject: string) => void) | undefined;
}

/** The rows of a relation that exist for the reader: a source for each of its types. */
export function relatedSources(view: View, field: RelationField, base?: Column, deep = false): Source[] {
  return view.targets(field).map(({ end, filter }) => {
    const hop = joinOf(end, view, base);
    return { type: end.target, filter, order: [], join: deep ? { ...hop, deep: { through: filter } } : hop };
  });
}
