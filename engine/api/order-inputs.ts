import type { GraphQLInputObjectType } from "graphql";
import type { Composite, StoredField, StoredType } from "../../schema/model.ts";
import type { Catalog, InputField } from "./catalog.ts";
import { fixedEnum } from "./leaf-types.ts";
import { MEASURE_NOUNS, measuresOf } from "./measures.ts";
import { groupedFields, orderMembers } from "./members.ts";

/** Undefined where the type has nothing to order by. */
export function orderInput(catalog: Catalog, type: Composite): GraphQLInputObjectType | undefined {
  if (!canOrder(catalog, type)) return undefined;
  return catalog.input(type, "order", `One step of an order of ${type.name}. Give exactly one entry.`, () =>
    [...orderMembers(type)].flatMap(([name, { kind, field }]): InputField[] => {
      if (!catalog.shows(field)) return [];
      if (kind === "field") return fieldOrder(catalog, field);
      return [
        [
          name,
          {
            type: aggregateOrder(catalog, field.target),
            description: `Orders by an aggregate of ${field.name}.`,
          },
        ],
      ];
    }),
  );
}

export function groupOrder(catalog: Catalog, type: StoredType): GraphQLInputObjectType {
  return catalog.input(
    type,
    "groupOrder",
    `One step of an order of groups of ${type.name}. Give exactly one entry.`,
    () => {
      const keys = groupedFields(type).flatMap((field) =>
        catalog.shows(field) ? fieldOrder(catalog, field) : [],
      );
      if (keys.length === 0) return measureOrders(catalog, type);
      const key = catalog.input(
        type,
        "groupKeyOrder",
        "Orders by a field that the rows are grouped by.",
        () => keys,
      );
      return [
        ["key", { type: key, description: "Orders by a part of the group's key." }],
        ...measureOrders(catalog, type),
      ];
    },
  );
}

function canOrder(catalog: Catalog, type: Composite, nested = true): boolean {
  for (const { kind, field } of orderMembers(type).values()) {
    if (!catalog.shows(field)) continue;
    const inner = innerType(field);
    if (kind === "aggregate" || !inner || (nested && canOrder(catalog, inner, false))) return true;
  }
  return false;
}

function innerType(field: StoredField): Composite | undefined {
  if (field.kind === "relation") return field.target;
  return field.type.kind === "embedded" ? field.type : undefined;
}

function fieldOrder(catalog: Catalog, field: StoredField): InputField[] {
  const inner = innerType(field);
  const type = inner ? orderInput(catalog, inner) : fixedEnum(catalog, "OrderDirection");
  return type
    ? [[field.name, { type, description: `Orders by ${inner ? "a field of " : ""}${field.name}.` }]]
    : [];
}

function aggregateOrder(catalog: Catalog, type: Composite): GraphQLInputObjectType {
  return catalog.input(
    type,
    "aggregateOrder",
    `Orders by an aggregate of ${type.name} rows. Give exactly one entry.`,
    () => measureOrders(catalog, type),
  );
}

function measureOrders(catalog: Catalog, type: Composite): InputField[] {
  const direction = fixedEnum(catalog, "OrderDirection");
  return [
    ["count", { type: direction, description: "Orders by the number of rows." }],
    ...measuresOf(catalog, type).map(([aggregation, fields]): InputField => {
      const description = `Orders by the ${MEASURE_NOUNS[aggregation]} of a field.`;
      const input = catalog.input(type, `${aggregation}Order`, description, () =>
        fields.map(({ name }) => [
          name,
          { type: direction, description: `Orders by the ${MEASURE_NOUNS[aggregation]} of ${name}.` },
        ]),
      );
      return [aggregation, { type: input, description }];
    }),
  ];
}
