import type { GraphQLInputObjectType } from "graphql";
import type { Composite, StoredField } from "../../schema/model.ts";
import type { TypeRegistry, InputField } from "./type-registry.ts";
import { fixedEnum } from "./leaf-types.ts";
import { MEASURE_NOUNS, measuresOf } from "./measures.ts";
import { groupedFields, orderMembers, typeKeyOf } from "./members.ts";

/** Undefined where the type has nothing to order by. */
export function orderInput(registry: TypeRegistry, type: Composite): GraphQLInputObjectType | undefined {
  if (!canOrder(registry, type)) return undefined;
  return registry.input(type, "order", `One step of an order of ${type.name}. Give exactly one entry.`, () =>
    [...orderMembers(type, registry.audience.system)].flatMap(
      ([name, { kind, field, deep }]): InputField[] => {
        if (!registry.shows(field)) return [];
        if (kind === "field") return fieldOrder(registry, field);
        if (kind === "matches") return [directionOf(registry, name)];
        return [
          [
            name,
            {
              type: aggregateOrder(registry, field.target),
              description: `Orders by an aggregate of ${field.name}${deep ? "_deep" : ""}.`,
            },
          ],
        ];
      },
    ),
  );
}

export function groupOrder(registry: TypeRegistry, type: Composite): GraphQLInputObjectType {
  return registry.input(
    type,
    "groupOrder",
    `One step of an order of groups of ${type.name}. Give exactly one entry.`,
    () => {
      const keys = groupedFields(type).flatMap((field) =>
        registry.shows(field) ? fieldOrder(registry, field) : [],
      );
      const typeKey = typeKeyOf(type);
      if (typeKey) keys.push(directionOf(registry, typeKey));
      if (keys.length === 0) return measureOrders(registry, type);
      const key = registry.input(
        type,
        "groupKeyOrder",
        "Orders by a field that the rows are grouped by.",
        () => keys,
      );
      return [
        ["key", { type: key, description: "Orders by a part of the group's key." }],
        ...measureOrders(registry, type),
      ];
    },
  );
}

function canOrder(registry: TypeRegistry, type: Composite, nested = true): boolean {
  for (const { kind, field } of orderMembers(type, registry.audience.system).values()) {
    if (!registry.shows(field)) continue;
    const inner = kind === "matches" ? undefined : innerType(field);
    if (kind === "aggregate" || !inner || (nested && canOrder(registry, inner, false))) return true;
  }
  return false;
}

function innerType(field: StoredField): Composite | undefined {
  if (field.kind === "relation") return field.target;
  return field.type.kind === "embedded" ? field.type : undefined;
}

function fieldOrder(registry: TypeRegistry, field: StoredField): InputField[] {
  const inner = innerType(field);
  const type = inner ? orderInput(registry, inner) : fixedEnum(registry, "OrderDirection");
  return type
    ? [[field.name, { type, description: `Orders by ${inner ? "a field of " : ""}${field.name}.` }]]
    : [];
}

function directionOf(registry: TypeRegistry, name: string): InputField {
  return [name, { type: fixedEnum(registry, "OrderDirection"), description: `Orders by ${name}.` }];
}

function aggregateOrder(registry: TypeRegistry, type: Composite): GraphQLInputObjectType {
  return registry.input(
    type,
    "aggregateOrder",
    `Orders by an aggregate of ${type.name} rows. Give exactly one entry.`,
    () => measureOrders(registry, type),
  );
}

function measureOrders(registry: TypeRegistry, type: Composite): InputField[] {
  const direction = fixedEnum(registry, "OrderDirection");
  return [
    ["count", { type: direction, description: "Orders by the number of rows." }],
    ...measuresOf(registry, type).map(([aggregation, fields]): InputField => {
      const description = `Orders by the ${MEASURE_NOUNS[aggregation]} of a field.`;
      const input = registry.input(type, `${aggregation}Order`, description, () =>
        fields.map(({ name }) => [
          name,
          { type: direction, description: `Orders by the ${MEASURE_NOUNS[aggregation]} of ${name}.` },
        ]),
      );
      return [aggregation, { type: input, description }];
    }),
  ];
}
