import type { Location } from "graphql";
import type { DocComment } from "./tidy-text.ts";

/** `"text"`, a bare word or number, `[a, b]`, or a call such as `uuid(7)`. */
export interface Value {
  readonly kind: "text" | "word" | "list" | "call";
  /** For a call, the function's name. */
  readonly text: string;
  readonly items: readonly Value[];
}

/** `@name(…)` or `@@name(…)`. An argument without a name goes by its position: "0", "1". */
export interface Attribute {
  readonly name: string;
  readonly place: Location;
  readonly arguments: ReadonlyMap<string, Value>;
}

export interface Part {
  readonly name: string;
  readonly place: Location;
  readonly attributes: Attribute[];
  readonly comments: DocComment[];
}

/** A field, or an enum's value. */
export interface Member extends Part {
  readonly type: string;
  readonly list: boolean;
  readonly optional: boolean;
}

export interface Block extends Part {
  readonly kind: "model" | "view" | "type" | "enum";
  readonly members: readonly Member[];
}

export function attributeOf(part: Part, name: string): Attribute | undefined {
  return part.attributes.find((attribute) => attribute.name === name);
}

/** An attribute's first argument, whose name may be left out. */
export function firstArgument(attribute: Attribute | undefined, name: string): Value | undefined {
  return attribute?.arguments.get(name) ?? attribute?.arguments.get("0");
}

/** The fields in `[a, b(sort: Desc)]`. */
export function namesIn(value: Value | undefined): string[] {
  return value === undefined ? [] : (value.kind === "list" ? value.items : [value]).map(({ text }) => text);
}
