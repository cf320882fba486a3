import {
  GraphQLBoolean,
  GraphQLInt,
  GraphQLObjectType,
  GraphQLString,
  type GraphQLCompositeType,
} from "graphql";
import type { Composite, EnumType, RelationField, Scalar, StoredType } from "../../schema/model.ts";
import { listOf, nonNull, nonNullIf, type TypeRegistry, type OutputField } from "./type-registry.ts";
import { leafType } from "./leaf-types.ts";
import { MEASURE_NOUNS, measureScalar, measuresOf } from "./measures.ts";
import { groupedFields, typeKeyOf } from "./members.ts";

// The types that wrap rows. `rowType` gives the API's type for a type of the model.
type RowType = (type: Composite) => GraphQLCompositeType;

/** The type whose rows are a relation's links, where they have data of their own. */
function linkTypeOf(field: RelationField | undefined): StoredType | undefined {
  const end = field?.ends[0];
  return end?.kind === "linked" ? end.relation.through : undefined;
}

export function connectionType(
  registry: TypeRegistry,
  type: Composite,
  rowType: RowType,
  field?: RelationField,
): GraphQLObjectType {
  const link = type.kind === "stored" ? linkTypeOf(field) : undefined;
  const subject = link ? field! : type;
  const edge = registry.object(subject, "edge", `One ${type.name} in a page.`, () => [
    ["cursor", { type: nonNull(GraphQLString), description: "The row's place, for `after` and `before`." }],
    ["node", { type: nonNull(rowType(type)), description: "The row." }],
    ...(link && registry.readable(link)
      ? [
          [
            "link",
            { type: nonNull(rowType(link)), description: "The link to the row, with its own data." },
          ] as const,
        ]
      : []),
  ]);
  return registry.object(subject, "connection", `A page of ${type.name} rows.`, () => [
    ["nodes", { type: nonNull(listOf(rowType(type))), description: "The rows of the page." }],
    ["edges", { type: nonNull(listOf(edge)), description: "The rows of the page, with their cursors." }],
    ["pageInfo", { type: nonNull(pageInfoType(registry)), description: "Where the page lies." }],
    [
      "totalCount",
      { type: nonNull(GraphQLInt), description: "The number of rows that match, on all pages." },
    ],
  ]);
}

export function aggregateType(registry: TypeRegistry, type: Composite): GraphQLObjectType {
  return registry.object(type, "aggregate", `Totals over ${type.name} rows.`, () =>
    measureFields(registry, type),
  );
}

export function canGroup(registry: TypeRegistry, type: Composite): boolean {
  return type.kind !== "stored" || groupedFields(type).some((field) => registry.shows(field));
}

export function groupType(registry: TypeRegistry, type: Composite, rowType: RowType): GraphQLObjectType {
  const typeKey = typeKeyOf(type);
  const byType: OutputField[] = typeKey
    ? [[typeKey, { type: GraphQLString, description: "The name of the rows' type." }]]
    : [];
  const key = registry.object(
    type,
    "groupKey",
    "What the rows of a group share. A field that is not in `by` is null.",
    () => [
      ...groupedFields(type)
        .filter((field) => registry.shows(field))
        .map((field): OutputField => [
          field.name,
          {
            type:
              field.kind === "value"
                ? leafType(registry, field.type as Scalar | EnumType)
                : rowType(field.target as StoredType),
            description: `The group's ${field.name}.`,
          },
        ]),
      ...byType,
    ],
  );
  return registry.object(type, "group", `A group of ${type.name} rows, with its totals.`, () => [
    ["key", { type: nonNull(key), description: "What the rows share." }],
    ...measureFields(registry, type),
  ]);
}

export function changeType(registry: TypeRegistry, type: StoredType, rowType: RowType): GraphQLObjectType {
  return registry.object(type, "change", `What a bulk write did to ${type.name} rows.`, () => [
    ["affected", { type: nonNull(GraphQLInt), description: "The number of rows written." }],
    [
      "rows",
      {
        type: nonNull(listOf(rowType(type))),
        description: "The rows written. Deleted rows are as they were.",
      },
    ],
  ]);
}

function measureFields(registry: TypeRegistry, type: Composite): OutputField[] {
  return [
    ["count", { type: nonNull(GraphQLInt), description: "The number of rows." }],
    ...measuresOf(registry, type).map(([aggregation, fields]): OutputField => {
      const description = `The ${MEASURE_NOUNS[aggregation]} of each field. Over no rows it is ${aggregation === "sum" ? 0 : null}.`;
      const measures = registry.object(type, aggregation, description, () =>
        fields.map((field) => [
          field.name,
          {
            type: nonNullIf(aggregation === "sum", leafType(registry, measureScalar(aggregation, field))),
            description: `The ${MEASURE_NOUNS[aggregation]} of ${field.name}.`,
          },
        ]),
      );
      return [aggregation, { type: nonNull(measures), description }];
    }),
  ];
}

function pageInfoType(registry: TypeRegistry): GraphQLObjectType {
  return registry.fixedObject("PageInfo", "Where a page lies among all the rows.", () => ({
    hasNextPage: { type: nonNull(GraphQLBoolean), description: "Whether rows follow the page." },
    hasPreviousPage: { type: nonNull(GraphQLBoolean), description: "Whether rows precede the page." },
    startCursor: { type: GraphQLString, description: "The cursor of the page's first row." },
    endCursor: { type: GraphQLString, description: "The cursor of the page's last row." },
  }));
}
