import { getNamedType, type GraphQLObjectType, type GraphQLSchema } from "graphql";
import { memoize } from "../../base/memoize.ts";
import { seededRandom } from "../../base/random.ts";
import { Relations } from "../shape/relations.ts";
import { fieldNamed, keyOf } from "../shape/types.ts";
import type { Filler } from "./filler.ts";
import type { Row, Table } from "./tables.ts";

const SEEDED_ROWS = 10;

/** All of a mock that no write changes, which its forks share. */
export class World {
  readonly schema: GraphQLSchema;
  readonly relations: Relations;
  readonly filler: Filler;
  readonly #seed: number;

  constructor(schema: GraphQLSchema, filler: Filler, seed: number) {
    this.schema = schema;
    this.relations = new Relations(schema);
    this.filler = filler;
    this.#seed = seed;
  }

  /** A number from 0 up to 1 that depends only on the seed and the parts. */
  draw(...parts: readonly (string | number)[]): number {
    return seededRandom(this.#seed, ...parts)();
  }

  /** The rows of a type for which none were loaded. They are made when the type is first reached. */
  readonly seededTable = memoize((type: GraphQLObjectType): Table => {
    const rows = Array.from({ length: keyOf(type) ? SEEDED_ROWS : 0 }, (_, index) =>
      this.seededRow(type, index + 1),
    );
    return { rows: new Map(rows.map((row) => [row.id, row])), first: rows.map(({ id }) => id), seeded: true };
  });

  seededRow(type: GraphQLObjectType, number: number): Row {
    const key = this.keyFor(type, number);
    const isNumbered = getNamedType(fieldNamed(type, "number")?.type)?.name === "Int";
    return {
      id: String(key),
      origin: "seeded",
      values: { ...(isNumbered && { number }), [keyOf(type)!.name]: key },
    };
  }

  /** Where the API can find a row by its id alone, as Relay's can, the id also names the type. */
  keyFor(type: GraphQLObjectType, number: number): string | number {
    if (hasNumericKey(type)) return number;
    if (/uuid/i.test(getNamedType(keyOf(type)!.type).name)) {
      const random = seededRandom(this.#seed, type.name, number);
      return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () =>
        Math.floor(random() * 16).toString(16),
      );
    }
    const isGlobal = this.schema.getType("Node") ?? fieldNamed(this.schema.getQueryType()!, "node");
    return isGlobal ? `${type.name}_${number}` : String(number);
  }
}

export function hasNumericKey(type: GraphQLObjectType): boolean {
  return /(int|long|float)\d*$/i.test(getNamedType(keyOf(type)!.type).name);
}
