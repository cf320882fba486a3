import {
  GraphQLInt,
  GraphQLString,
  type GraphQLFieldConfigArgumentMap,
  type GraphQLInputObjectType,
} from "graphql";
import type { Composite } from "../../schema/model.ts";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import { hasDay } from "../../schema/scalars/storages.ts";
import { listOf, nonNull, type TypeRegistry, type InputField } from "./type-registry.ts";
import { filterInput, logicEntry, valueFilter } from "./filter-inputs.ts";
import { fixedEnum } from "./leaf-types.ts";
import { MEASURE_NOUNS, measureScalar, measuresOf } from "./measures.ts";
import { groupedFields, typeKeyOf } from "./members.ts";
import { groupOrder, orderInput } from "./order-inputs.ts";
import { searchIsFilter } from "./sudograph.ts";

type Arguments = GraphQLFieldConfigArgumentMap;

export const LIMIT: Arguments = {
  limit: { type: GraphQLInt, description: "At most this many. There is no default." },
};
export const DEPTH: Arguments = {
  depth: { type: GraphQLInt, description: "Only rows within this many hops. There is no default." },
};
const SLICE: Arguments = { ...LIMIT, offset: { type: GraphQLInt, description: "Skips this many first." } };
const TIME_ZONE: Arguments = {
  timeZone: {
    type: GraphQLString,
    description:
      'Where the periods of a DateTime start, such as "Europe/Paris" or "+05:30". The default is UTC.',
  },
};
const CURSORS: Arguments = {
  first: { type: GraphQLInt, description: "At most this many, from the start." },
  after: { type: GraphQLString, description: "Only rows after this cursor." },
  last: { type: GraphQLInt, description: "At most this many, from the end." },
  before: { type: GraphQLString, description: "Only rows before this cursor." },
};

export function listArguments(registry: TypeRegistry, type: Composite): Arguments {
  return {
    ...(searchIsFilter(registry.model, type) && {
      search: { type: filterInput(registry, type), description: "Sudograph's name for `input`." },
    }),
    ...choiceArguments(registry, type),
    ...SLICE,
    ...deletedArgument(registry, type),
  };
}

export function pageArguments(registry: TypeRegistry, type: Composite): Arguments {
  return { ...choiceArguments(registry, type), ...CURSORS, ...deletedArgument(registry, type) };
}

export function groupArguments(registry: TypeRegistry, type: Composite): Arguments {
  const timed = groupedFields(type).some(
    (field) => field.kind === "value" && hasDay(field.column.storage) && registry.shows(field),
  );
  return {
    by: { type: nonNull(listOf(groupBy(registry, type))), description: "The fields to group by." },
    ...filterArgument(registry, type),
    having: { type: aggregateFilter(registry, type), description: "Only the groups that match." },
    order: {
      type: listOf(groupOrder(registry, type)),
      description: "The order of the groups. Their keys break ties.",
    },
    ...SLICE,
    ...deletedArgument(registry, type),
    ...(timed && TIME_ZONE),
  };
}

export function filterArgument(registry: TypeRegistry, type: Composite): Arguments {
  return { input: { type: filterInput(registry, type), description: "Only the rows that match." } };
}

export function orderArgument(registry: TypeRegistry, type: Composite): Arguments {
  const input = orderInput(registry, type);
  return input
    ? {
        order: {
          type: listOf(input),
          description: "The order, with one field in each item. The key breaks ties.",
        },
      }
    : {};
}

export function deletedArgument(registry: TypeRegistry, type: Composite): Arguments {
  if (type.kind !== "stored" || !type.deletedAt || !registry.audience.may(type, "DELETE")) return {};
  return {
    deleted: {
      type: fixedEnum(registry, "DeletedRows"),
      description: "Whether to read deleted rows. By default they are left out.",
    },
  };
}

function choiceArguments(registry: TypeRegistry, type: Composite): Arguments {
  const searched =
    type.kind === "stored" &&
    type.searched.length > 0 &&
    type.searched.every((field) => registry.shows(field));
  const description =
    "Only rows that hold all these words, as prefixes. With no order, the best match comes first.";
  return {
    ...filterArgument(registry, type),
    ...(searched && { search: { type: GraphQLString, description } }),
    ...orderArgument(registry, type),
  };
}

function groupBy(registry: TypeRegistry, type: Composite): GraphQLInputObjectType {
  const typeKey = typeKeyOf(type);
  const byType = (name: string): InputField => [
    name,
    { type: fixedEnum(registry, "GroupValue"), description: "Groups by the rows' type." },
  ];
  return registry.input(type, "groupBy", `A field of ${type.name} to group by.`, () => [
    ...groupedFields(type)
      .filter((field) => registry.shows(field))
      .map((field): InputField => {
        const dated = field.kind === "value" && hasDay(field.column.storage);
        return [
          field.name,
          {
            type: fixedEnum(registry, dated ? "GroupPeriod" : "GroupValue"),
            description: `Groups by ${field.name}.`,
          },
        ];
      }),
    ...(typeKey ? [byType(typeKey)] : []),
  ]);
}

function aggregateFilter(registry: TypeRegistry, type: Composite): GraphQLInputObjectType {
  return registry.input(
    type,
    "aggregateFilter",
    `A filter on groups of ${type.name}. All the entries given must hold.`,
    () => [
      [
        "count",
        { type: valueFilter(registry, builtInScalars.Int), description: "Tests the number of rows." },
      ],
      ...measuresOf(registry, type).map(([aggregation, fields]): InputField => {
        const description = `Tests the ${MEASURE_NOUNS[aggregation]} of a field.`;
        const input = registry.input(type, `${aggregation}Filter`, description, () =>
          fields.map((field) => [
            field.name,
            {
              type: valueFilter(registry, measureScalar(aggregation, field)),
              description: `Tests the ${MEASURE_NOUNS[aggregation]} of ${field.name}.`,
            },
          ]),
        );
        return [aggregation, { type: input, description }];
      }),
      ...(["and", "or", "not"] as const).map((kind): InputField => {
        const [input, description] = logicEntry(kind, aggregateFilter(registry, type));
        return [kind, { type: input, description }];
      }),
    ],
  );
}
