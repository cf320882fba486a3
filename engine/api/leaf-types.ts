import {
  GraphQLEnumType,
  GraphQLScalarType,
  specifiedScalarTypes,
  Kind,
  type GraphQLLeafType,
} from "graphql";
import type { EnumType, Scalar } from "../../schema/model.ts";
import { isDigitString } from "../../schema/scalars/storages.ts";
import { carried, type TypeRegistry } from "./type-registry.ts";
import { uploadType } from "./file-types.ts";
import type { FixedName } from "./names.ts";
import { borrowedScalar } from "./borrowed-scalars.ts";
import { parseJson } from "../../schema/scalars/json.ts";
import { exactValueOf } from "../../schema/scalars/long-number.ts";

const FIXED_ENUMS = {
  OrderDirection: {
    description: "The direction of an order.",
    values: {
      ASC: "Smallest first, and nulls last.",
      DESC: "Largest first, and nulls first.",
      ASC_NULLS_FIRST: "Smallest first, and nulls first.",
      DESC_NULLS_LAST: "Largest first, and nulls last.",
    },
  },
  GroupValue: { description: "How to group by a field.", values: { VALUE: "A group for each value." } },
  GroupPeriod: {
    description: "How to group by a date. A group's key is the start of its period, in UTC.",
    values: {
      VALUE: "A group for each value.",
      YEAR: "A group for each year.",
      QUARTER: "A group for each quarter.",
      MONTH: "A group for each month.",
      WEEK: "A group for each week, from Monday.",
      DAY: "A group for each day.",
      HOUR: "A group for each hour.",
    },
  },
  DeletedRows: {
    description: "Whether to read rows that have been soft-deleted.",
    values: { EXCLUDE: "Live rows only.", INCLUDE: "Live and deleted rows.", ONLY: "Deleted rows only." },
  },
} satisfies Partial<Record<FixedName, unknown>>;

export function leafType(registry: TypeRegistry, type: Scalar | EnumType): GraphQLLeafType {
  if (type.kind === "enum") {
    const values = () =>
      Object.fromEntries(
        type.values.map((value) => [value.name, carried(value, `The value ${value.name}.`)]),
      );
    return registry.once(
      type.name,
      (name) => new GraphQLEnumType({ name, ...carried(type, `The values of ${name}.`), values: values() }),
    );
  }
  if (type.file) return uploadType(registry, type);
  return (
    specifiedScalarTypes.find(({ name }) => name === type.name) ??
    registry.once(registry.names.scalar(type), (name) => scalarType(name, type, registry))
  );
}

export function fixedEnum(registry: TypeRegistry, which: keyof typeof FIXED_ENUMS): GraphQLEnumType {
  return registry.once(registry.names.fixed(which), (name) => {
    const { description, values } = FIXED_ENUMS[which];
    const described = Object.entries(values).map(
      ([value, meaning]) => [value, { description: meaning }] as const,
    );
    return new GraphQLEnumType({ name, description, values: Object.fromEntries(described) });
  });
}

function scalarType(name: string, scalar: Scalar, registry: TypeRegistry): GraphQLScalarType {
  function parse(value: unknown): unknown {
    const hook = scalar.custom && registry.scalarHook(scalar.name);
    return hook ? hook(parseJson(value)) : scalar.parse(value);
  }
  const exact = isDigitString(scalar.storage);
  return new GraphQLScalarType({
    name,
    description: scalar.description,
    serialize: scalar.parse,
    parseValue: parse,
    // A number in a document is still text, so no digit of it need be lost.
    parseLiteral: (node, variables) =>
      parse(
        exact && (node.kind === Kind.INT || node.kind === Kind.FLOAT)
          ? node.value
          : exactValueOf(node, variables),
      ),
    ...borrowedScalar(scalar, registry.model.spellings),
  });
}
