import type { GraphQLObjectType } from "graphql";
import type { Entries } from "../../base/is-object.ts";
import { keyOf, type Field } from "../shape/types.ts";
import type { Row } from "./tables.ts";

/** Answers the fields of an object that is about other objects, such as a page or a payload. Undefined leaves one to be filled. */
export type Answer = (field: Field, item: Item) => unknown;

/** An object of a result: a row, or an object without a key, whose `id` is then the path to it. */
export class Item implements Row {
  readonly type: GraphQLObjectType;
  readonly id: string;
  readonly origin: Row["origin"];
  readonly values: Entries;
  readonly answer: Answer | undefined;

  constructor(type: GraphQLObjectType, { id, origin, values }: Row, answer?: Answer) {
    this.type = type;
    this.id = id;
    this.origin = origin;
    this.values = values;
    this.answer = answer;
  }

  /** What was given or written for a field. */
  given(name: string): unknown {
    return Object.hasOwn(this.values, name) ? this.values[name] : undefined;
  }

  /** The form in which another object holds this one. */
  get stored(): Entries {
    const key = keyOf(this.type);
    return { __typename: this.type.name, ...(key ? { [key.name]: this.given(key.name) } : this.values) };
  }

  is(other: Item | null | undefined): boolean {
    return this.type === other?.type && this.id === other.id;
  }

  /** An object without a key inside this one. */
  inner(type: GraphQLObjectType, place: string, values: Entries = {}, answer?: Answer): Item {
    return new Item(
      type,
      { id: `${this.type.name} ${this.id}/${place}`, origin: this.origin, values },
      answer,
    );
  }
}
