/** The part of the generated client that gives a selection and its result their types. */
export const CLIENT_TYPES_SOURCE = `import type { $Fields, $Members } from "./types.js";

type TypeName = keyof $Fields;
type Root<Kind extends keyof typeof ROOTS> = (typeof ROOTS)[Kind] & TypeName;

/** What to read of a type: \`true\` for a field, \`$\` for its arguments, and \`"alias: field"\` to rename it. */
export type Selection<Type extends TypeName> = {
  [Field in keyof $Fields[Type]]?: FieldSelection<$Fields[Type][Field]>;
} & {
  [Field in keyof $Fields[Type] & string as \`\${string}: \${Field}\`]?: FieldSelection<$Fields[Type][Field]>;
} & (Type extends keyof $Members ? { $on?: { [Member in $Members[Type]]?: Selection<Member> } } : unknown);

type FieldSelection<Field> = Field extends { of: infer Type extends TypeName }
  ? Selection<Type> & Arguments<Field>
  : Field extends { args: infer Given }
    ? { $: Given } | ({} extends Given ? true : never)
    : true;

type Arguments<Field> = Field extends { args: infer Given }
  ? {} extends Given
    ? { $?: Given }
    : { $: Given }
  : unknown;

/** What a selection reads. The rows of an interface or a union always have their \`__typename\`. */
export type Selected<Type extends TypeName, Chosen> = Type extends keyof $Members
  ? OneOf<$Members[Type], Chosen>
  : Picked<Type, Chosen>;

type OneOf<Member, Chosen> = Member extends TypeName
  ? Picked<
      Member,
      Chosen & { __typename: true } & (Chosen extends { $on: { [Only in Member]: infer More } }
          ? More
          : unknown)
    >
  : never;

type Picked<Type extends TypeName, Chosen> = {
  -readonly [
    Key in keyof Chosen as Key extends "$" | "$on"
      ? never
      : Key extends \`\${infer Alias}: \${string}\`
        ? Alias
        : Key
  ]: Value<
    $Fields[Type][(Key extends \`\${string}: \${infer Field}\` ? Field : Key) & keyof $Fields[Type]],
    Chosen[Key]
  >;
} & {};

type Value<Field, Chosen> = Field extends { value: infer Whole; of: infer Type extends TypeName }
  ? Shaped<Whole, Selected<Type, Chosen>>
  : Field extends { value: infer Leaf }
    ? Leaf
    : never;

type Shaped<Whole, Row> = Whole extends null
  ? null
  : Whole extends (infer Item)[]
    ? Shaped<Item, Row>[]
    : Row;

/** TypeScript lets an inferred type have keys that its constraint lacks. This refuses them, at every depth. */
type Exact<Given, Allowed> = unknown extends Allowed
  ? unknown
  : Given extends Date | string | number | boolean | null | undefined
    ? unknown
    : Given extends readonly unknown[]
      ? { [Index in keyof Given]: Exact<Given[Index], Extract<Allowed, readonly unknown[]>[number]> }
      : {
          [Key in keyof Given]: Key extends keyof Extract<Allowed, object>
            ? Exact<Given[Key], Extract<Allowed, object>[Key]>
            : undefined extends Given[Key]
              ? unknown
              : never;
        };

type Method<Type extends TypeName, Kind> = <const Chosen extends Selection<Type>>(
  selection: Chosen & NoInfer<Exact<Chosen, Selection<Type>>>,
) => Kind extends "stream" ? AsyncIterable<Selected<Type, Chosen>> : Promise<Selected<Type, Chosen>>;

export interface Client {
  query: Method<Root<"query">, "once">;
  mutation: Method<Root<"mutation">, "once">;
  /** Leaving the loop ends the subscription. */
  subscription: Method<Root<"subscription">, "stream">;
  /** The token of the login that it keeps, for requests of your own. One that is about to expire is refreshed first. */
  token(): Promise<string | undefined>;
}

`;
