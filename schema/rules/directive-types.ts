import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import type { Storage, StoredField } from "../model.ts";

interface Need {
  readonly what: string;
  readonly isMet: (field: StoredField) => boolean;
}

const isFile = (field: StoredField): boolean =>
  field.kind === "value" && field.type.kind === "scalar" && !!field.type.file;
const isToOne = (field: StoredField): boolean => field.kind === "relation" && !field.list;
const holds = (field: StoredField, ...storages: Storage[]): boolean =>
  field.kind === "value" && field.type.kind === "scalar" && storages.includes(field.column.storage);
const pointsAtSimpleKey = (field: StoredField): boolean =>
  field.kind === "relation" &&
  !field.list &&
  field.target.kind === "stored" &&
  field.target.key.fields.length === 1 &&
  field.target.key.fields[0]!.kind === "value";

const VALUE: Need = {
  what: "a field that holds a value, and no relation or `File`",
  isMet: (field) => field.kind === "value" && !isFile(field),
};
const TIME: Need = { what: "a `DateTime`", isMet: (field) => holds(field, "datetime") };
const AUTHOR: Need = {
  what: "an `ID`, a `String`, an `Int`, or a to-one to a type with a one-field key",
  isMet: (field) => holds(field, "text", "integer", "bigint") || pointsAtSimpleKey(field),
};
const INDEXED: Need = { what: "a value or a to-one, and no `File`", isMet: (field) => !isFile(field) };

const NEEDS: Readonly<Record<string, Need>> = {
  default: VALUE,
  constraint: { what: "a field that holds a value, and no relation", isMet: ({ kind }) => kind === "value" },
  mock: VALUE,
  migrationValue: {
    what: "a value, or a to-one to a type with a one-field key",
    isMet: (field) => VALUE.isMet(field) || pointsAtSimpleKey(field),
  },
  createdAt: TIME,
  updatedAt: TIME,
  createdBy: AUTHOR,
  updatedBy: AUTHOR,
  deletedBy: AUTHOR,
  unique: INDEXED,
  index: INDEXED,
  version: { what: "an `Int`", isMet: (field) => holds(field, "integer") },
  password: { what: "a `String`", isMet: (field) => holds(field, "text") },
  search: { what: "a `String`, or another text scalar", isMet: (field) => holds(field, "text") },
  scalar: { what: "a `String`", isMet: (field) => field.kind === "value" && field.type.kind === "scalar" },
  computed: {
    what: "a scalar or an enum, and no list or `File`",
    isMet: (field) =>
      field.kind === "value" && field.type.kind !== "embedded" && !field.list && !isFile(field),
  },
  relation: { what: "a field whose type is stored", isMet: ({ kind }) => kind === "relation" },
  acyclic: {
    what: "a relation from a stored type to itself",
    isMet: (field) =>
      field.kind === "relation" && field.owner.kind === "stored" && field.target === field.owner,
  },
  onDelete: { what: "a to-one: put it on the field that points at the deleted row", isMet: isToOne },
};

/** A directive is on a field of a type that it works with. */
export function directiveTypes(compilation: Compilation): void {
  for (const type of compilation.composites()) {
    for (const field of storedFieldsOf(type)) {
      for (const { name, place, isNamesake } of compilation.sourceOf(field).annotations) {
        const need = Object.hasOwn(NEEDS, name) && !isNamesake ? NEEDS[name] : undefined;
        // Prisma 1 names the relation to an embedded type too, which does no harm.
        const isHarmless = name === "relation" && field.kind === "value" && field.type.kind === "embedded";
        if (need && !need.isMet(field) && !isHarmless)
          compilation.report.error(
            place,
            `\`@${name}\` cannot go on \`${labelOf(field)}\`. It needs ${need.what}.`,
          );
      }
    }
  }
}
