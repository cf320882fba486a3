import { GraphQLBoolean, type GraphQLFieldConfigArgumentMap, type GraphQLInputObjectType } from "graphql";
import type { Composite, Action, OperationFlag, StoredType } from "../../schema/model.ts";
import { listOf, nonNull, type FieldConfig, type TypeRegistry } from "./type-registry.ts";
import { filterInput } from "./filter-inputs.ts";
import { keyType, uniqueFields, uniqueKeyEnum } from "./key-inputs.ts";
import {
  deletedArgument,
  filterArgument,
  groupArguments,
  LIMIT,
  listArguments,
  orderArgument,
  pageArguments,
} from "./read-arguments.ts";
import { aggregateType, canGroup, changeType, connectionType, groupType } from "./result-types.ts";
import { compositeType, objectType } from "./row-types.ts";
import { createInput, deleteInput, setInput, updateInput } from "./write-inputs.ts";

/** One kind of root field, of which each stored type has one: its name is the verb and the type's name. */
export interface RootKind {
  /** The flags of `@model` that must all be on, and what a caller must be able to do. */
  readonly flags: readonly OperationFlag[];
  readonly actions: readonly Action[];
  readonly build: (registry: TypeRegistry, type: StoredType) => FieldConfig | undefined;
}

const rows = (registry: TypeRegistry, type: StoredType) => nonNull(listOf(compositeType(registry, type)));
const rowType = (registry: TypeRegistry) => (type: Composite) => compositeType(registry, type);

export const READS = {
  get: read("get", (registry, type) => ({
    type: objectType(registry, type),
    args: { ...deletedArgument(registry, type), ...Object.fromEntries(uniqueFields(registry, type)) },
    description: `One ${type.name}, by all the fields of its key or of one unique group.`,
  })),
  read: read("read", (registry, type) => ({
    type: rows(registry, type),
    args: listArguments(registry, type),
    description: `The ${type.name} rows that match.`,
  })),
  page: read("read", (registry, type) => ({
    type: nonNull(connectionType(registry, type, rowType(registry))),
    args: pageArguments(registry, type),
    description: `A page of ${type.name} rows, by cursor.`,
  })),
  aggregate: read("read", (registry, type) => ({
    type: nonNull(aggregateType(registry, type)),
    args: listArguments(registry, type),
    description: `Totals over the ${type.name} rows that match.`,
  })),
  group: read("read", (registry, type) =>
    canGroup(registry, type)
      ? {
          type: nonNull(listOf(groupType(registry, type, rowType(registry)))),
          args: groupArguments(registry, type),
          description: `Groups of ${type.name} rows, with their totals.`,
        }
      : undefined,
  ),
};

export const WRITES = {
  create: write(["create"], ["CREATE"], (registry, type) => ({
    type: rows(registry, type),
    args: inputArguments(createInput(registry, type)),
    description: `Creates ${type.name} rows.`,
  })),
  update: write(["update"], ["UPDATE"], (registry, type) => ({
    type: rows(registry, type),
    args: inputArguments(updateInput(registry, type)),
    description: `Updates ${type.name} rows, named by key.`,
  })),
  delete: write(["delete"], ["DELETE"], (registry, type) => ({
    type: rows(registry, type),
    args: { ...inputArguments(deleteInput(registry, type)), ...forceArgument(type) },
    description: `Deletes ${type.name} rows, and returns them as they were.`,
  })),
  restore: write(
    ["delete"],
    ["DELETE"],
    (registry, type) =>
      type.deletedAt && {
        type: rows(registry, type),
        args: inputArguments(deleteInput(registry, type)),
        description: `Brings back deleted ${type.name} rows, and the rows that were deleted along with them.`,
      },
  ),
  upsert: write(["upsert", "create", "update"], ["CREATE"], (registry, type) => ({
    type: rows(registry, type),
    args: {
      ...inputArguments(createInput(registry, type)),
      on: { type: uniqueKeyEnum(registry, type), description: "What to match on. The key, by default." },
    },
    description: `Creates ${type.name} rows, or updates those that are there already.`,
  })),
  clone: write(["create"], ["CREATE", "READ"], (registry, type) => ({
    type: rows(registry, type),
    args: {
      input: {
        type: nonNull(updateInput(registry, type)),
        description: "The row to copy, and changes to the copy.",
      },
      as: { type: keyType(registry, type), description: "The copy's key. By default it gets a new one." },
    },
    description: `Copies one ${type.name}, with its many-to-one and many-to-many links.`,
  })),
  updateMany: write(["bulk", "update"], ["UPDATE", "READ"], (registry, type) => {
    const set = setInput(registry, type);
    return (
      set && {
        type: nonNull(changeType(registry, type, rowType(registry))),
        args: bulkArguments(registry, type, {
          set: { type: nonNull(set), description: "The changes to each row." },
        }),
        description: `Updates the ${type.name} rows that match.`,
      }
    );
  }),
  deleteMany: write(["bulk", "delete"], ["DELETE", "READ"], (registry, type) => ({
    type: nonNull(changeType(registry, type, rowType(registry))),
    args: { ...bulkArguments(registry, type), ...forceArgument(type) },
    description: `Deletes the ${type.name} rows that match.`,
  })),
};

export const EVENTS = {
  created: event("subCreate", "is created"),
  updated: event("subUpdate", "is updated"),
  deleted: event("subDelete", "is deleted, as it was"),
};

export type ReadVerb = keyof typeof READS;
export type WriteVerb = keyof typeof WRITES;
export type EventVerb = keyof typeof EVENTS;

function read(flag: OperationFlag, build: RootKind["build"]): RootKind {
  return { flags: [flag], actions: ["READ"], build };
}

function write(flags: OperationFlag[], actions: Action[], build: RootKind["build"]): RootKind {
  return { flags, actions, build };
}

function event(flag: OperationFlag, when: string): RootKind {
  return read(flag, (registry, type) => ({
    type: nonNull(objectType(registry, type)),
    args: filterArgument(registry, type),
    description: `Sends each matching ${type.name} when it ${when}.`,
  }));
}

function inputArguments(type: GraphQLInputObjectType): GraphQLFieldConfigArgumentMap {
  return {
    input: { type, description: "One row. Give this or `inputs`." },
    inputs: { type: listOf(type), description: "Several rows, which come back in this order." },
  };
}

function bulkArguments(
  registry: TypeRegistry,
  type: StoredType,
  more?: GraphQLFieldConfigArgumentMap,
): GraphQLFieldConfigArgumentMap {
  return {
    where: {
      type: filterInput(registry, type),
      description: "The rows to write. It must be able to leave some out.",
    },
    all: {
      type: GraphQLBoolean,
      description: "Confirms that every row is meant, where there is no `where`.",
    },
    ...more,
    ...orderArgument(registry, type),
    ...LIMIT,
  };
}

function forceArgument(type: StoredType): GraphQLFieldConfigArgumentMap {
  return type.deletedAt ? { force: { type: GraphQLBoolean, description: "Removes the rows for good." } } : {};
}
