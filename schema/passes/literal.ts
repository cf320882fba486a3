import { Kind, print, type ConstValueNode } from "graphql";
import { storedFieldsOf } from "../compilation.ts";
import { didYouMean } from "../did-you-mean.ts";
import type { EmbeddedType, Scalar, ValueField } from "../model.ts";
import { Scanner } from "../read/scanner.ts";
import { listed } from "../report.ts";
import { exactValueOf, parseExactJson } from "../scalars/long-number.ts";

const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;

/** A value written in a directive, as the API spells it. Throws a `TypeError` if it does not fit the field. */
export function literalFor(field: ValueField, node: ConstValueNode): unknown {
  if (node.kind === Kind.NULL) {
    if (field.required) throw new TypeError("The field is required, so it cannot be null.");
    return null;
  }
  if (!field.list) return itemFor(field.type, node);

  const list = node.kind === Kind.STRING && /^\s*\[/.test(node.value) ? unquoted(node) : node;
  return (list.kind === Kind.LIST ? list.values : [list]).map((item) => {
    if (item.kind !== Kind.NULL) return itemFor(field.type, item);
    if (field.itemsRequired) throw new TypeError("The list cannot hold null.");
    return null;
  });
}

/** One value of a type. Quoted text takes that type, as other tools write it. */
export function itemFor(type: ValueField["type"], node: ConstValueNode): unknown {
  if (type.kind === "scalar") return type.parse(scalarInput(type, node));
  if (type.kind === "embedded") return objectFor(type, unquoted(node));

  const names = type.values.map(({ name }) => name);
  const name = node.kind === Kind.STRING ? node.value : print(node);
  if (names.includes(name)) return name;
  throw new TypeError(
    `\`${type.name}\` has no value \`${name}\`.${didYouMean(name, names) || ` It has ${listed(names)}.`}`,
  );
}

function scalarInput({ storage, custom }: Scalar, node: ConstValueNode): unknown {
  const written = "value" in node ? String(node.value) : undefined;
  if (storage === "json") return node.kind === Kind.STRING && !custom ? jsonOrText(node.value) : plain(node);
  if (written === undefined) return plain(node);
  switch (storage) {
    case "boolean":
      return /^(true|1)$/i.test(written) ? true : /^(false|0)$/i.test(written) ? false : plain(node);
    case "integer":
    case "real":
      return NUMBER.test(written) ? Number(written) : plain(node);
    case "bigint":
    case "decimal":
      return written;
    default:
      return plain(node);
  }
}

function objectFor(type: EmbeddedType, node: ConstValueNode): Record<string, unknown> {
  if (node.kind !== Kind.OBJECT)
    throw new TypeError(`Expected a \`${type.name}\` object, but got ${print(node)}.`);
  const given = new Map(node.fields.map(({ name, value }) => [name.value, value]));
  const fields = storedFieldsOf(type);
  const names = fields.map(({ name }) => name);
  const stranger = [...given.keys()].find((name) => !names.includes(name));
  if (stranger)
    throw new TypeError(`\`${type.name}\` has no field \`${stranger}\`.${didYouMean(stranger, names)}`);

  return Object.fromEntries(
    fields.flatMap((field): [string, unknown][] => {
      const value = given.get(field.name);
      if (value) return [[field.name, field.kind === "value" ? literalFor(field, value) : plain(value)]];
      if (field.kind === "value" && field.default?.kind === "value")
        return [[field.name, field.default.value]];
      if (!field.required) return [];
      if (field.list) return [[field.name, []]];
      throw new TypeError(`\`${type.name}.${field.name}\` is required.`);
    }),
  );
}

/** The value that quoted text spells out, or the text itself if it spells none. */
function unquoted(node: ConstValueNode): ConstValueNode {
  if (node.kind !== Kind.STRING) return node;
  try {
    const scanner = new Scanner(node.value, 0, undefined);
    const value = scanner.value();
    return scanner.sees(/\s*$/y) ? value : node;
  } catch {
    return node;
  }
}

function jsonOrText(text: string): unknown {
  try {
    return parseExactJson(text);
  } catch {
    return text;
  }
}

/** The value as it comes back from a store: graphql-js's own objects have no prototype. */
function plain(node: ConstValueNode): unknown {
  return JSON.parse(JSON.stringify(exactValueOf(node)));
}
