import {
  GraphQLBoolean,
  type GraphQLFieldConfig,
  type GraphQLFieldConfigArgumentMap,
  type GraphQLInputObjectType,
} from "graphql";
import type { Action, Operation, StoredType } from "../../schema/model.ts";
import { listOf, nonNull, type Catalog } from "./catalog.ts";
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

type FieldConfig = GraphQLFieldConfig<unknown, unknown>;

/** One kind of root field, of which each stored type has one: its name is the verb and the type's name. */
export interface RootKind {
  /** The flags of `@model` that must all be on, and what a caller must be able to do. */
  readonly flags: readonly Operation[];
  readonly actions: readonly Action[];
  readonly build: (catalog: Catalog, type: StoredType) => FieldConfig | undefined;
}

const rows = (catalog: Catalog, type: StoredType) => nonNull(listOf(compositeType(catalog, type)));
const rowType = (catalog: Catalog) => (type: StoredType) => objectType(catalog, type);

export const READS = {
  get: read("get", (catalog, type) => ({
    type: objectType(catalog, type),
    args: { ...deletedArgument(catalog, type), ...Object.fromEntries(uniqueFields(catalog, type)) },
    description: `One ${type.name}, by all the fields of its key or of one unique group.`,
  })),
  read: read("read", (catalog, type) => ({
    type: rows(catalog, type),
    args: listArguments(catalog, type),
    description: `The ${type.name} rows that match.`,
  })),
  page: read("read", (catalog, type) => ({
    type: nonNull(connectionType(catalog, type, rowType(catalog))),
    args: pageArguments(catalog, type),
    description: `A page of ${type.name} rows, by cursor.`,
  })),
  aggregate: read("read", (catalog, type) => ({
    type: nonNull(aggregateType(catalog, type)),
    args: listArguments(catalog, type),
    description: `Totals over the ${type.name} rows that match.`,
  })),
  group: read("read", (catalog, type) =>
    canGroup(catalog, type)
      ? {
          type: nonNull(listOf(groupType(catalog, type, rowType(catalog)))),
          args: groupArguments(catalog, type),
          description: `Groups of ${type.name} rows, with their totals.`,
        }
      : undefined,
  ),
};

export const WRITES = {
  create: write(["create"], ["CREATE"], (catalog, type) => ({
    type: rows(catalog, type),
    args: inputArguments(createInput(catalog, type)),
    description: `Creates ${type.name} rows.`,
  })),
  update: write(["update"], ["UPDATE"], (catalog, type) => ({
    type: rows(catalog, type),
    args: inputArguments(updateInput(catalog, type)),
    description: `Updates ${type.name} rows, named by key.`,
  })),
  delete: write(["delete"], ["DELETE"], (catalog, type) => ({
    type: rows(catalog, type),
    args: { ...inputArguments(deleteInput(catalog, type)), ...forceArgument(type) },
    description: `Deletes ${type.name} rows, and returns them as they were.`,
  })),
  restore: write(
    ["delete"],
    ["DELETE"],
    (catalog, type) =>
      type.deletedAt && {
        type: rows(catalog, type),
        args: inputArguments(deleteInput(catalog, type)),
        description: `Brings back deleted ${type.name} rows, and the rows that were deleted along with them.`,
      },
  ),
  upsert: write(["upsert", "create", "update"], ["CREATE"], (catalog, type) => ({
    type: rows(catalog, type),
    args: {
      ...inputArguments(createInput(catalog, type)),
      on: { type: uniqueKeyEnum(catalog, type), description: "What to match on. The key, by default." },
    },
    description: `Creates ${type.name} rows, or updates those that are there already.`,
  })),
  clone: write(["create"], ["CREATE", "READ"], (catalog, type) => ({
    type: rows(catalog, type),
    args: {
      input: {
        type: nonNull(updateInput(catalog, type)),
        description: "The row to copy, and changes to the copy.",
      },
      as: { type: keyType(catalog, type), description: "The copy's key. By default it gets a new one." },
    },
    description: `Copies one ${type.name}, with its many-to-one and many-to-many links.`,
  })),
  updateMany: write(["bulk", "update"], ["UPDATE", "READ"], (catalog, type) => {
    const set = setInput(catalog, type);
    return (
      set && {
        type: nonNull(changeType(catalog, type, rowType(catalog))),
        args: bulkArguments(catalog, type, {
          set: { type: nonNull(set), description: "The changes to each row." },
        }),
        description: `Updates the ${type.name} rows that match.`,
      }
    );
  }),
  deleteMany: write(["bulk", "delete"], ["DELETE", "READ"], (catalog, type) => ({
    type: nonNull(changeType(catalog, type, rowType(catalog))),
    args: { ...bulkArguments(catalog, type), ...forceArgument(type) },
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

function read(flag: Operation, build: RootKind["build"]): RootKind {
  return { flags: [flag], actions: ["READ"], build };
}

function write(flags: Operation[], actions: Action[], build: RootKind["build"]): RootKind {
  return { flags, actions, build };
}

function event(flag: Operation, when: string): RootKind {
  return read(flag, (catalog, type) => ({
    type: nonNull(objectType(catalog, type)),
    args: filterArgument(catalog, type),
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
  catalog: Catalog,
  type: StoredType,
  more?: GraphQLFieldConfigArgumentMap,
): GraphQLFieldConfigArgumentMap {
  return {
    where: {
      type: filterInput(catalog, type),
      description: "The rows to write. It must be able to leave some out.",
    },
    all: {
      type: GraphQLBoolean,
      description: "Confirms that every row is meant, where there is no `where`.",
    },
    ...more,
    ...orderArgument(catalog, type),
    ...LIMIT,
  };
}

function forceArgument(type: StoredType): GraphQLFieldConfigArgumentMap {
  return type.deletedAt ? { force: { type: GraphQLBoolean, description: "Removes the rows for good." } } : {};
}
