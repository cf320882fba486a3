import { Kind, type DefinitionNode, type FieldDefinitionNode, type TypeNode } from "graphql";
import { didYouMean } from "./did-you-mean.ts";
import { draft, type Compilation, type Draft } from "./draft.ts";
import type { Model, StoredField, StoredType, ValueField } from "./model.ts";
import { builtInScalar, builtInScalars, customScalar } from "./scalars/built-in.ts";

const EVERYWHERE = { result: true, create: true, update: true, filter: true, order: true };

/** Makes the types and their fields. Relations are left without ends. */
export function declareTypes(definitions: readonly DefinitionNode[], compilation: Compilation): Draft<Model> {
  const model: Draft<Model> = {
    types: new Map(),
    embedded: new Map(),
    abstracts: new Map(),
    enums: new Map(),
    scalars: new Map(),
    relations: [],
    queries: [],
    mutations: [],
    definitions: [],
    guarded: false,
  };
  const bodies = new Map<StoredType, readonly FieldDefinitionNode[]>();

  for (const node of definitions) {
    if (!("description" in node) || !("name" in node) || !node.name) continue;
    const named = { name: node.name.value, description: node.description?.value, place: node.name.loc };
    if (node.kind === Kind.OBJECT_TYPE_DEFINITION) {
      const type = { ...emptyType(named.name), ...named };
      model.types.set(type.name, type);
      compilation.annotate(type, node.directives);
      bodies.set(type, node.fields ?? []);
    } else if (node.kind === Kind.ENUM_TYPE_DEFINITION) {
      const values = (node.values ?? []).map(({ name }) => ({ name: name.value }));
      model.enums.set(named.name, { kind: "enum", ...named, values });
    } else if (node.kind === Kind.SCALAR_TYPE_DEFINITION && !builtInScalar(named.name)) {
      model.scalars.set(named.name, customScalar(named.name, named.description));
    }
  }

  for (const [type, nodes] of bodies) {
    for (const node of nodes) {
      const field = declareField(type, node, model, compilation);
      if (field) draft(type).fields.set(field.name, field);
    }
    chooseKey(draft(type), compilation);
  }
  return model;
}

function emptyType(name: string): StoredType {
  return {
    kind: "stored",
    name,
    table: /^sqlite_/i.test(name) ? `_${name}` : name,
    fields: new Map(),
    columns: [],
    key: { fields: [], columns: [] },
    uniques: [],
    indexes: [],
    references: [],
    referrers: [],
    links: [],
    interfaces: [],
    operations: {
      get: true,
      read: true,
      create: true,
      update: true,
      delete: true,
      upsert: true,
      bulk: true,
      subscribe: true,
      subCreate: true,
      subUpdate: true,
      subDelete: true,
    },
    rules: [],
    checks: [],
    overlaps: [],
    searched: [],
    order: [],
  };
}

function declareField(
  owner: StoredType,
  node: FieldDefinitionNode,
  model: Draft<Model>,
  compilation: Compilation,
): StoredField | undefined {
  const { typeName, ...shape } = unwrap(node.type);
  const name = node.name.value;
  const base = {
    ...plainField(owner, name),
    ...shape,
    description: node.description?.value,
    place: node.name.loc,
  };
  const target = model.types.get(typeName);
  const type = model.enums.get(typeName) ?? model.scalars.get(typeName) ?? builtInScalar(typeName);

  let field: StoredField;
  if (target) {
    field = { ...base, kind: "relation", target, ends: [] };
  } else if (type) {
    if (type.kind === "scalar") model.scalars.set(type.name, type);
    const storage = shape.list ? "json" : type.kind === "enum" ? "text" : type.storage;
    field = {
      ...base,
      kind: "value",
      type,
      column: { table: owner.table, name, storage, required: shape.required },
    };
  } else {
    const known = [...model.types.keys(), ...model.enums.keys(), ...Object.keys(builtInScalars)];
    compilation.error(node.type.loc, `Unknown type \`${typeName}\`.${didYouMean(typeName, known)}`);
    return undefined;
  }

  compilation.annotate(field, node.directives);
  if (field.kind === "value") {
    const [given] = compilation.uses(field, "default");
    if (given)
      draft(field).default = given.value === "now" ? { kind: "now" } : { kind: "value", value: given.value };
    if (compilation.uses(field, "search").length > 0) draft(owner).searched.push(field);
  }
  return field;
}

function plainField(owner: StoredType, name: string) {
  const shape = { required: true, list: false, itemsRequired: false };
  return { name, owner, ...shape, visible: EVERYWHERE, immutable: false, rules: [] };
}

function unwrap(node: TypeNode): {
  typeName: string;
  required: boolean;
  list: boolean;
  itemsRequired: boolean;
} {
  if (node.kind === Kind.NON_NULL_TYPE) return { ...unwrap(node.type), required: true };
  if (node.kind === Kind.NAMED_TYPE) {
    return { typeName: node.name.value, required: false, list: false, itemsRequired: false };
  }
  const item = unwrap(node.type);
  return { typeName: item.typeName, required: false, list: true, itemsRequired: item.required };
}

function chooseKey(type: Draft<StoredType>, compilation: Compilation): void {
  const stored = [...type.fields.values()].filter((field) => field.kind !== "resolved");
  let fields = stored.filter((field) => compilation.uses(field, "id").length > 0);
  if (fields.length === 0) fields = stored.filter(({ name }) => /^(id|Id|ID|_id)$/.test(name)).slice(0, 1);
  if (fields.length === 0) {
    const column = { table: type.table, name: "id", storage: "text", required: true } as const;
    const id: ValueField = { ...plainField(type, "id"), kind: "value", type: builtInScalars.ID, column };
    type.fields = new Map([["id", id], ...type.fields]);
    fields = [id];
  }

  for (const field of fields) {
    Object.assign(field, { required: true, immutable: true, visible: { ...field.visible, update: false } });
    if (field.kind === "value") draft(field.column).required = true;
  }
  const storage = fields.length === 1 && fields[0]?.kind === "value" ? fields[0].column.storage : undefined;
  const generated =
    storage === "text" ? "uuid" : storage === "integer" || storage === "bigint" ? "increment" : undefined;
  type.key = { fields, columns: [], generated };
}
