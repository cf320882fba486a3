import { Kind, valueFromASTUntyped, type GraphQLScalarTypeConfig } from "graphql";
import type { Scalar } from "../../schema/model.ts";
import { invalidScalar } from "../../schema/scalars/scalar.ts";
import type { Spellings } from "../../schema/spellings.ts";
import { fromBase64, toBase64 } from "../base/base64.ts";
import { isObject } from "../base/is-object.ts";

type Config = Partial<GraphQLScalarTypeConfig<unknown, unknown>>;

/** How a scalar differs in the API of a schema whose tool spelled its values in other ways. Inside, nothing does. */
export function borrowedScalar(scalar: Scalar, { milliseconds, sudograph }: Spellings): Config {
  if (scalar.storage === "blob" && sudograph) return sudographBlob(scalar, sudograph === "whole");
  if (scalar.storage !== "datetime" || !milliseconds) return {};
  const parse = (value: unknown): unknown =>
    scalar.parse(Number.isSafeInteger(value) ? new Date(value as number) : value);
  return {
    parseValue: parse,
    parseLiteral: (node, variables) => parse(valueFromASTUntyped(node, variables)),
  };
}

function sudographBlob(scalar: Scalar, isWhole: boolean): Config {
  function bytes(value: unknown): unknown {
    if (typeof value === "string")
      return isWhole ? toBase64(new TextEncoder().encode(value)) : scalar.parse(value);
    const list: unknown[] | undefined =
      value instanceof Uint8Array ? [...value] : Array.isArray(value) ? value : undefined;
    if (list?.every((byte) => typeof byte === "number" && (byte & 255) === byte))
      return toBase64(Uint8Array.from(list as number[]));
    throw invalidScalar(value, `${isWhole ? "text" : "base64 text"}, or a list of numbers from 0 to 255`);
  }
  function parse(value: unknown): unknown {
    if (!isObject(value) || value instanceof Uint8Array) return bytes(value);
    const name = changeIn(Object.keys(value), value);
    return { [name]: value[name] === null ? null : bytes(value[name]) };
  }

  return {
    description: `Bytes, as a list of numbers or as ${isWhole ? "text" : "base64"}. An update also takes { replace } or { append }.`,
    parseValue: parse,
    parseLiteral(node, variables) {
      const [entry, ...rest] = node.kind === Kind.OBJECT ? node.fields : [];
      // A variable's value has been parsed already.
      if (entry?.value.kind !== Kind.VARIABLE || rest.length > 0)
        return parse(valueFromASTUntyped(node, variables));
      return { [changeIn([entry.name.value], {})]: variables?.[entry.value.name.value] };
    },
    ...(isWhole && {
      serialize: (value) => (Array.isArray(value) ? value : [...fromBase64(scalar.parse(value) as string)]),
    }),
  };
}

function changeIn([name, ...others]: readonly string[], value: unknown): "replace" | "append" {
  if ((name === "replace" || name === "append") && others.length === 0) return name;
  throw invalidScalar(value, "bytes, or an object with one of `replace` and `append`");
}
