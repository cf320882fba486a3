import { getNamedType, type GraphQLInputObjectType } from "graphql";
import { tooComplex } from "../../base/limits.ts";

/** One statement cannot bind a value for each of so many. */
const MAX_PARTS = 33_000;

/** The parts of the `and` and `or` lists in one request's variables. Too many are refused before they are coerced. */
export class FilterParts {
  #count = 0;

  /** Takes note of a field's value. A filter's `or` holds filters, while a user's own field of that name does not. */
  note(type: GraphQLInputObjectType, name: string, value: unknown): void {
    if ((name !== "or" && name !== "and") || !Array.isArray(value)) return;
    const itemType = getNamedType(type.getFields()[name]!.type);
    if (itemType === type && (this.#count += value.length) > MAX_PARTS) throw tooComplex();
  }
}
