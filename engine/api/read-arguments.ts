import {
  GraphQLInt,
  GraphQLString,
  type GraphQLFieldConfigArgumentMap,
  type GraphQLInputObjectType,
} from "graphql";
import type { Composite, StoredType } from "../../schema/model.ts";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import { listOf, nonNull, type Catalog, type InputField } from "./catalog.ts";
import { filterInput, logicEntry, valueFilter } from "./filter-inputs.ts";
import { fixedEnum } from "./leaf-types.ts";
import { MEASURE_NOUNS, measureScalar, measuresOf } from "./measures.ts";
import { groupedFields } from "./members.ts";
import { groupOrder, orderInput } from "./order-inputs.ts";

type Arguments = GraphQLFieldConfigArgumentMap;

export const LIMIT: Arguments = {
  limit: { type: GraphQLInt, description: "At most this many. There is no default." },
};
const SLICE: Arguments = { ...LIMIT, offset: { type: GraphQLInt, description: "Skips this many first." } };
const CURSORS: Arguments = {
  first: { type: GraphQLInt, description: "At most this many, from the start." },
  after: { type: GraphQLString, description: "Only rows after this cursor." },
  last: { type: GraphQLInt, description: "At most this many, from the end." },
  before: { type: GraphQLString, description: "Only rows before this cursor." },
};

export function listArguments(catalog: Catalog, type: Composite): Arguments {
  return { ...choiceArguments(catalog, type), ...SLICE, ...deletedArgument(catalog, type) };
}

export function pageArguments(catalog: Catalog, type: StoredType): Arguments {
  return { ...choiceArguments(catalog, type), ...CURSORS, ...deletedArgument(catalog, type) };
}

export function groupArguments(catalog: Catalog, type: StoredType): Arguments {
  return {
    by: { type: nonNull(listOf(groupBy(catalog, type))), description: "The fields to group by." },
    ...filterArgument(catalog, type),
    having: { type: aggregateFilter(catalog, type), description: "Only the groups that match." },
    order: {
      type: listOf(groupOrder(catalog, type)),
      description: "The order of the groups. Their keys break ties.",
    },
    ...SLICE,
    ...deletedArgument(catalog, type),
  };
}

export function filterArgument(catalog: Catalog, type: Composite): Arguments {
  return { input: { type: filterInput(catalog, type), description: "Only the rows that match." } };
}

export function orderArgument(catalog: Catalog, type: Composite): Arguments {
  const input = orderInput(catalog, type);
  return input
    ? {
        order: {
          type: listOf(input),
          description: "The order, with one field in each item. The key breaks ties.",
        },
      }
    : {};
}

export function deletedArgument(catalog: Catalog, type: Composite): Arguments {
  if (type.kind !== "stored" || !type.deletedAt || !catalog.audience.may(type, "DELETE")) return {};
  return {
    deleted: {
      type: fixedEnum(catalog, "DeletedRows"),
      description: "Whether to read deleted rows. By default they are left out.",
    },
  };
}

function choiceArguments(catalog: Catalog, type: Composite): Arguments {
  const searched =
    type.kind === "stored" &&
    type.searched.length > 0 &&
    type.searched.every((field) => catalog.shows(field));
  const description =
    "Only rows that hold all these words, as prefixes. With no order, the best match comes first.";
  return {
    ...filterArgument(catalog, type),
    ...(searched && { search: { type: GraphQLString, description } }),
    ...orderArgument(catalog, type),
  };
}

function groupBy(catalog: Catalog, type: StoredType): GraphQLInputObjectType {
  return catalog.input(type, "groupBy", `A field of ${type.name} to group by.`, () =>
    groupedFields(type)
      .filter((field) => catalog.shows(field))
      .map((field) => {
        const dated = field.kind === "value" && ["date", "datetime"].includes(field.column.storage);
        return [
          field.name,
          {
            type: fixedEnum(catalog, dated ? "GroupPeriod" : "GroupValue"),
            description: `Groups by ${field.name}.`,
          },
        ];
      }),
  );
}

function aggregateFilter(catalog: Catalog, type: StoredType): GraphQLInputObjectType {
  return catalog.input(
    type,
    "aggregateFilter",
    `A filter on groups of ${type.name}. All the entries given must hold.`,
    () => [
      ["count", { type: valueFilter(catalog, builtInScalars.Int), description: "Tests the number of rows." }],
      ...measuresOf(catalog, type).map(([aggregation, fields]): InputField => {
        const description = `Tests the ${MEASURE_NOUNS[aggregation]} of a field.`;
        const input = catalog.input(type, `${aggregation}Filter`, description, () =>
          fields.map((field) => [
            field.name,
            {
              type: valueFilter(catalog, measureScalar(aggregation, field)),
              description: `Tests the ${MEASURE_NOUNS[aggregation]} of ${field.name}.`,
            },
          ]),
        );
        return [aggregation, { type: input, description }];
      }),
      ...(["and", "or", "not"] as const).map((kind): InputField => {
        const [input, description] = logicEntry(kind, aggregateFilter(catalog, type));
        return [kind, { type: input, description }];
      }),
    ],
  );
}
