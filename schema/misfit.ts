import { Kind, print, type ConstValueNode, type TypeNode } from "graphql";
import { argumentTypes } from "./built-in-directives.ts";
import type { Declarations } from "./declarations.ts";
import { didYouMean } from "./did-you-mean.ts";
import { listed } from "./report.ts";

const SCALAR_KINDS: Readonly<Record<string, readonly Kind[]>> = {
  String: [Kind.STRING],
  ID: [Kind.STRING, Kind.INT],
  Int: [Kind.INT],
  Float: [Kind.INT, Kind.FLOAT],
  Boolean: [Kind.BOOLEAN],
};

/** Why a value is not one of an input type, if it is not. With `loose`, a name may be quoted or bare. */
export function misfit(
  value: ConstValueNode,
  type: TypeNode,
  declarations: Declarations,
  loose = false,
): string | undefined {
  const mismatch = (): string =>
    `Expected \`${print(type).replace("SDLite", "")}\`, but got ${print(value)}.`;
  const within = (inner: ConstValueNode, of: TypeNode): string | undefined =>
    misfit(inner, of, declarations, loose);
  if (type.kind === Kind.NON_NULL_TYPE)
    return value.kind === Kind.NULL ? mismatch() : within(value, type.type);
  if (value.kind === Kind.NULL) return undefined;
  if (type.kind === Kind.LIST_TYPE)
    return (value.kind === Kind.LIST ? value.values : [value])
      .map((item) => within(item, type.type))
      .find(Boolean);

  const name = type.name.value;
  if (Object.hasOwn(SCALAR_KINDS, name)) {
    const kind = loose && value.kind === Kind.ENUM ? Kind.STRING : value.kind;
    const overflows =
      name === "Int" && value.kind === Kind.INT && (Number(value.value) | 0) !== Number(value.value);
    return SCALAR_KINDS[name]!.includes(kind) && !overflows ? undefined : mismatch();
  }

  const declared = declarations.types.get(name);
  const choices =
    argumentTypes.get(name)?.values?.map((each) => each.name.value) ??
    (declared?.kind === "enum" ? declared.values.map((each) => each.name) : undefined);
  if (choices) {
    const given = loose && value.kind === Kind.STRING ? value.value : print(value);
    return choices.includes(given)
      ? undefined
      : `Expected ${listed(choices, "or")}, but got ${print(value)}.`;
  }

  if (declared?.kind !== "input") return undefined;
  if (value.kind !== Kind.OBJECT) return mismatch();
  const entries = new Map(value.fields.map((entry) => [entry.name.value, entry.value]));
  const names = declared.fields.map((field) => field.name);
  const stranger = [...entries.keys()].find((key) => !names.includes(key));
  if (stranger) return `\`${name}\` has no field \`${stranger}\`.${didYouMean(stranger, names)}`;
  return declared.fields
    .map((field) => {
      const given = entries.get(field.name);
      if (given) return within(given, field.type);
      return field.type.kind === Kind.NON_NULL_TYPE && !field.defaultValue
        ? `\`${name}.${field.name}\` is required.`
        : undefined;
    })
    .find(Boolean);
}
