import type { Composite, Field, StoredType } from "../../schema/model.ts";
import { oppositeField } from "../../schema/ends.ts";
import type { Api } from "./api.ts";
import type { TypeRegistry } from "./type-registry.ts";
import { isSudographBlob } from "./sudograph.ts";

/** The answer to `_model`: what the API's audience could use, for form builders. Undefined entries are left out. */
export function describeModel(api: Api): unknown {
  const { model, registry } = api;
  const used = <Type extends { name: string }>(types: ReadonlyMap<string, Type>): Type[] =>
    [...types.values()].filter(({ name }) => api.schema.getType(name));
  const operations = operationsByType(api);

  return {
    types: used(model.types)
      .filter((type) => operations.has(type) || registry.readable(type))
      .map((type) => describeStored(registry, type, operations.get(type) ?? {})),
    embedded: used(model.embedded).map((type) => describeType(registry, type)),
    abstracts: used(model.abstracts).map(({ name, kind, members }) => ({
      name,
      kind,
      members: members.filter((member) => registry.readable(member)).map((member) => member.name),
    })),
    enums: used(model.enums).map(({ name, description, values }) => ({
      name,
      description,
      values: values.map((value) => value.name),
    })),
  };
}

/** The names of each type's root fields, by their verbs. */
function operationsByType({ schema, roots }: Api): Map<Composite, Record<string, string>> {
  const operations = new Map<Composite, Record<string, string>>();
  const rootTypes = {
    query: schema.getQueryType(),
    mutation: schema.getMutationType(),
    subscription: schema.getSubscriptionType(),
  };
  for (const [operation, rootType] of Object.entries(rootTypes)) {
    for (const [name, root] of roots[operation as keyof typeof roots]) {
      if ("type" in root && rootType?.getFields()[name])
        operations.set(root.type, { ...operations.get(root.type), [root.verb]: name });
    }
  }
  return operations;
}

function describeStored(
  registry: TypeRegistry,
  type: StoredType,
  operations: Record<string, string>,
): unknown {
  const names = (fields: readonly Field[]): string[] => fields.map(({ name }) => name);
  const shown = (field: Field): boolean =>
    field.kind !== "resolved" && field.visible.result && registry.shows(field);
  return {
    ...describeType(registry, type),
    key: names(type.key.fields),
    generatedKey: type.key.generated,
    unique: type.uniques.filter(({ fields }) => fields.every(shown)).map(({ fields }) => names(fields)),
    search: names(type.searched.filter(shown)),
    display: type.display && shown(type.display) ? type.display.name : undefined,
    softDelete: type.deletedAt !== undefined,
    historyOf: type.historyOf?.name,
    checks: type.checks.map(({ name, message }) => ({ name, message })),
    operations,
  };
}

function describeType(registry: TypeRegistry, type: Composite): object {
  const fields = [...type.fields.values()].flatMap((field) => describeField(registry, field) ?? []);
  return { name: type.name, description: type.description, fields };
}

function describeField(registry: TypeRegistry, field: Field): object | undefined {
  const { name, description, kind } = field;
  if (kind === "resolved") return registry.shows(field) ? { name, description, kind } : undefined;

  const may = (action: "CREATE" | "UPDATE"): boolean =>
    registry.audience.may(field, action) &&
    (field.owner.kind !== "stored" || registry.audience.may(field.owner, action)) &&
    (kind === "value" || registry.readable(field.target));
  const readable = field.visible.result && registry.shows(field) && registry.readable(field.owner);
  const uses = {
    readable,
    creatable: field.visible.create && may("CREATE"),
    updatable: field.visible.update && may("UPDATE"),
    filterable: readable && field.visible.filter,
    orderable: readable && field.visible.order,
  };
  if (!Object.values(uses).includes(true)) return undefined;

  const common = {
    name,
    description,
    required: field.required,
    list: field.list,
    kept: field.managed,
    ...uses,
  };
  if (kind === "relation") {
    const inverse = field.ends[0] && oppositeField(field.ends[0]);
    return {
      ...common,
      kind,
      type: field.target.name,
      holds: field.ends[0]?.kind === "holds",
      inverse: inverse && registry.shows(inverse) ? inverse.name : undefined,
    };
  }
  return {
    ...common,
    kind: field.type.kind,
    type: field.type.name,
    default: field.default && (field.default.kind === "now" ? "now" : field.default.value),
    constraint: field.constraint,
    password: field.password,
    storage: field.type.kind === "scalar" ? field.type.storage : undefined,
    file: field.bytes ? true : undefined,
    asNumbers:
      (registry.model.spellings.sudograph === "whole" && isSudographBlob(registry.model, field)) || undefined,
  };
}
