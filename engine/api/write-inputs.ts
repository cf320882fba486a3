import {
  GraphQLBoolean,
  GraphQLInputObjectType,
  GraphQLList,
  type GraphQLInputType,
  type GraphQLNullableType,
} from "graphql";
import type {
  EmbeddedType,
  End,
  RelationField,
  StoredField,
  StoredType,
  ValueField,
} from "../../schema/model.ts";
import { columnsOf, oppositeField } from "../../schema/ends.ts";
import { memoize } from "../base/memoize.ts";
import { carried, listOf, nonNull, nonNullIf, type TypeRegistry, type InputField } from "./type-registry.ts";
import { keyFields, keyType, uniqueInput } from "./key-inputs.ts";
import { leafType } from "./leaf-types.ts";
import { storedFields, updateMembers, type UpdateMember } from "./members.ts";
import { idsFields } from "./sudograph.ts";
import { visibilityOf } from "./visibility.ts";

type Mode = "create" | "update";
type Input = GraphQLInputType & GraphQLNullableType;

/**
 * A nested create has an input of its own for each relation, which leaves that relation out. For a type with
 * more relations than this they would be quadratic in size, so they share one in which every relation is optional.
 */
const MAX_RELATIONS_WITH_OWN_INPUTS = 32;

const sharesNestedInput = memoize(
  (type: StoredType) =>
    storedFields(type).filter(({ kind }) => kind === "relation").length > MAX_RELATIONS_WITH_OWN_INPUTS,
);

/** The columns that two fields can set, such as `authorId` beside `author`. Either field will do. */
const sharedColumns = memoize((type: StoredType | EmbeddedType) => {
  const columns = storedFields(type).flatMap(columnsOf);
  return new Set(columns.filter((column, at) => columns.indexOf(column) < at));
});

export function createInput(registry: TypeRegistry, type: StoredType): GraphQLInputObjectType {
  return registry.dataInput(type, "create", `A new ${type.name}.`, () =>
    createFields(registry, type, creatable(registry, type)),
  );
}

export function updateInput(registry: TypeRegistry, type: StoredType): GraphQLInputObjectType {
  const description = `Names one ${type.name} by its key, and changes the other fields given.`;
  return registry.dataInput(type, "update", description, () => [
    ...keyFields(registry, type),
    ...updateFields(registry, type),
  ]);
}

/** Undefined where no field can change. */
export function setInput(registry: TypeRegistry, type: StoredType): GraphQLInputObjectType | undefined {
  if (updatable(registry, type).length === 0) return undefined;
  return registry.dataInput(type, "set", `Changes to the fields of ${type.name}.`, () =>
    updateFields(registry, type),
  );
}

export function deleteInput(registry: TypeRegistry, type: StoredType): GraphQLInputObjectType {
  return registry.dataInput(
    type,
    "delete",
    `Names one ${type.name} by its key.`,
    () => idsFields(registry, type) ?? keyFields(registry, type),
  );
}

function creatable(
  registry: TypeRegistry,
  type: StoredType | EmbeddedType,
  without?: RelationField,
): StoredField[] {
  const supplied = without ? columnsOf(without) : [];
  return storedFields(type).filter(
    (field) =>
      visibilityOf(field, registry.audience.system).create &&
      field !== without &&
      offered(registry, field, "create") &&
      !(field.kind === "value" && supplied.includes(field.column)),
  );
}

function updatable(registry: TypeRegistry, type: StoredType): [string, UpdateMember][] {
  return [...updateMembers(type)].filter(
    ([, { field }]) =>
      visibilityOf(field, registry.audience.system).update &&
      !type.key.fields.includes(field) &&
      offered(registry, field, "update"),
  );
}

function offered(registry: TypeRegistry, field: StoredField, mode: Mode): boolean {
  if (!registry.audience.may(field, mode === "create" ? "CREATE" : "UPDATE")) return false;
  return field.kind === "value" || field.ends.some((end) => reachable(registry, end));
}

function reachable(registry: TypeRegistry, { target }: End): boolean {
  return registry.readable(target) || registry.audience.may(target, "CREATE");
}

export function createFields(
  registry: TypeRegistry,
  type: StoredType | EmbeddedType,
  fields: StoredField[],
  relationsOptional = false,
): InputField[] {
  return fields.map((field) => {
    const supplied =
      field.list ||
      // Only a system operation is offered this field, and it may leave it to a hook, as others must.
      !field.visible.create ||
      columnsOf(field).some((column) => sharedColumns(type).has(column)) ||
      (field.kind === "relation"
        ? relationsOptional
        : field.default !== undefined ||
          field.made !== undefined ||
          (type.kind === "stored" && type.key.generated && type.key.fields[0] === field));
    return inputField(registry, field, "create", field.required && !supplied);
  });
}

function updateFields(registry: TypeRegistry, type: StoredType): InputField[] {
  return updatable(registry, type).map(([name, { kind, field }]) =>
    kind === "field"
      ? inputField(registry, field, "update", false)
      : [
          name,
          {
            type: valueInput(registry, field),
            description: `Adds this to ${field.name}, atomically. A null counts as 0.`,
          },
        ],
  );
}

export function inputField(
  registry: TypeRegistry,
  field: StoredField,
  mode: Mode,
  required: boolean,
): InputField {
  const type = field.kind === "value" ? valueInput(registry, field) : relationInput(registry, field, mode);
  const fallback =
    field.managed === "version"
      ? "The version last read. If it is stale, the update fails."
      : `The ${field.name}.`;
  const { description, deprecationReason } = carried(field, fallback);
  return [
    field.name,
    {
      type: nonNullIf(required, type),
      description,
      deprecationReason: required ? undefined : deprecationReason,
    },
  ];
}

function valueInput(registry: TypeRegistry, { type, list, itemsRequired }: ValueField): Input {
  const item =
    type.kind === "embedded"
      ? registry.dataInput(type, "input", `A whole ${type.name}.`, () =>
          createFields(registry, type, creatable(registry, type)),
        )
      : leafType(registry, type);
  return list ? new GraphQLList(nonNullIf(itemsRequired, item)) : item;
}

function relationInput(registry: TypeRegistry, field: RelationField, mode: Mode): GraphQLInputObjectType {
  const description = `Writes the ${field.name} of ${field.owner.name}.`;
  if (field.target.kind === "stored")
    return registry.dataInput(field, mode, description, () => parts(registry, field, field.ends[0]!, mode));

  return registry.dataInput(field, mode, `${description} Name the type first.`, () =>
    field.ends
      .filter((end) => reachable(registry, end))
      .map((end) => {
        const meaning = `Writes the ${field.name} of ${field.owner.name}, as ${end.target.name}.`;
        return [
          end.target.name,
          {
            type: registry.dataInput(end, mode, meaning, () => parts(registry, field, end, mode)),
            description: meaning,
          },
        ];
      }),
  );
}

function parts(registry: TypeRegistry, field: RelationField, end: End, mode: Mode): InputField[] {
  const { target } = end;
  const key = keyType(registry, target);
  const part = (name: string, type: Input | false | undefined, description: string): InputField[] =>
    type ? [[name, { type: field.list ? listOf(type) : type, description }]] : [];

  const connect = part("connect", key, "Connects by key.");
  if (field.owner.kind === "embedded") return connect;

  const allowed = (operation: "create" | "update" | "delete"): boolean =>
    target.operations[operation] &&
    registry.audience.may(target, operation.toUpperCase() as Uppercase<typeof operation>);
  const nested = allowed("create") ? nestedCreate(registry, end) : undefined;
  const adding = [
    ...connect,
    ...part("connectBy", uniqueInput(registry, target), "Connects by unique fields."),
    ...part("create", nested?.create, "Creates and connects."),
    ...part(
      "connectOrCreate",
      nested?.connectOrCreate,
      "Connects what `where` names, or creates it if there is none.",
    ),
  ];
  if (mode === "create") return adding;

  const chosen = field.list ? key : GraphQLBoolean;
  return [
    ...adding,
    ...part(
      "update",
      allowed("update") && (field.list ? updateInput : setInput)(registry, target),
      "Updates what is connected.",
    ),
    ...part("disconnect", chosen, "Disconnects, and keeps the row."),
    ...part("delete", allowed("delete") && chosen, "Deletes what is connected."),
    ...part("set", field.list && key, "Connects exactly these, and disconnects all others."),
  ];
}

function nestedCreate(
  registry: TypeRegistry,
  end: End,
): Record<"create" | "connectOrCreate", GraphQLInputObjectType> | undefined {
  const { target } = end;
  const back = oppositeField(end);
  const pair = (
    create: GraphQLInputObjectType,
    ...name: [StoredType | RelationField, Parameters<TypeRegistry["input"]>[1]]
  ) => ({
    create,
    connectOrCreate: registry.dataInput(...name, `An existing ${target.name}, or else a new one.`, () => [
      ["where", { type: nonNull(uniqueInput(registry, target)), description: "The row to connect." }],
      ["create", { type: nonNull(create), description: "The row to create, if there is none." }],
    ]),
  });

  if (sharesNestedInput(target) || (!back && end.kind === "held")) {
    const description = `A new ${target.name}, made through a relation. Leave out the side that points back.`;
    const supplied =
      !back && end.kind === "held"
        ? target.references.flatMap(({ field, columns }) => (field ? [] : columns))
        : [];
    const create = registry.dataInput(target, "nestedCreate", description, () => {
      const fields = creatable(registry, target).map((field) =>
        field.kind === "value" && supplied.includes(field.column) ? { ...field, required: false } : field,
      );
      return createFields(registry, target, fields, sharesNestedInput(target));
    });
    return pair(create, target, "nestedConnectOrCreate");
  }
  if (!back) return pair(createInput(registry, target), target, "connectOrCreate");

  const fields = creatable(registry, target, back);
  if (fields.length === 0) return undefined;
  const description = `A new ${target.name}, made through the other side of its ${back.name}.`;
  const create = registry.dataInput(back, "createWithout", description, () =>
    createFields(registry, target, fields),
  );
  return pair(create, back, "connectOrCreateWithout");
}
