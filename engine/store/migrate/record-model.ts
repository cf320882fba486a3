import { print } from "graphql";
import type {
  Column,
  Default,
  Link,
  Model,
  Named,
  Reference,
  Relation,
  RelationField,
  StoredField,
  StoredType,
  ValueField,
} from "../../../schema/model.ts";
import { WORD_FORM } from "../../base/search-words.ts";
import { memoize } from "../../base/memoize.ts";
import type {
  ColumnRecord,
  FieldRecord,
  ForeignKeyRecord,
  IndexRecord,
  ModelRecord,
  NameRecord,
  RelationRecord,
  SideRecord,
  TableRecord,
} from "./record.ts";
import { formOf } from "../../../schema/scalars/canonical.ts";

/** The record of a model. Descriptions, access rules and the order of types do not change it. */
export const recordOf = memoize((model: Model): ModelRecord => {
  const links = model.relations.filter((relation) => relation.kind === "link");
  const tables = [
    ...[...model.types.values()].map(typeTable),
    ...links.filter(({ through }) => !through).map(linkTable),
  ];
  const embedded = [...model.embedded.values()].map((type) => ({
    ...named(type),
    fields: [...type.fields.values()].filter((field) => field.kind !== "resolved").map(fieldRecord),
  }));
  const enums = [...model.enums.values()].map((type) => ({ ...named(type), values: type.values.map(named) }));
  return {
    tables: sorted(tables, ({ name }) => name),
    relations: sorted(model.relations.flatMap(relationRecord), (relation) => JSON.stringify(relation)),
    embedded: sorted(embedded, ({ name }) => name),
    enums: sorted(enums, ({ name }) => name),
  };
});

function typeTable(type: StoredType): TableRecord {
  const values = [...type.fields.values()].filter((field) => field.kind === "value");
  const key = names(type.key.columns);
  const uniques = [
    ...type.uniques.map(({ columns, ignoreCase }) => ({ columns: names(columns), ignoreCase })),
    ...type.references
      .filter(({ oneToOne, columns }) => oneToOne && names(columns).join() !== key.join())
      .map(({ columns }) => ({ columns: names(columns), ignoreCase: false })),
  ];
  return {
    name: type.table,
    type: named(type),
    historyOf: type.historyOf?.name,
    columns: type.columns.map((column) => columnRecord(column, values)),
    key,
    generated: type.key.generated,
    deletedAt: type.deletedAt?.column.name,
    uniques: distinct(uniques),
    indexes: distinct([
      ...type.indexes.map(({ name, columns }) => ({ name, columns: names(columns) })),
      ...type.references.flatMap((reference) => referenceIndex(type, reference)),
    ]),
    foreignKeys: distinct(
      type.references
        .filter(({ constrained }) => constrained)
        .map((reference) => foreignKey(reference.columns, reference.to, deleteAction(type, reference))),
    ),
    checks: type.checks.map(({ name, sql, validate }) => ({ name, sql, validate })),
    overlaps: type.overlaps.map(({ start, end, per, where }) => ({
      start: start.column.name,
      end: end.column.name,
      per: names(per),
      where: where && print(where),
    })),
    searched: type.searched.map(({ column }) => column.name),
    acyclic: acyclicFields(type),
    wordForm: type.searched.length > 0 ? WORD_FORM : undefined,
    caseless: caselessColumns(type),
    forms: indexedForms(type),
    exactChecks: type.checks.some(({ sql }) => /" as numeric\)/.test(sql) && /[-+*]/.test(sql)) || undefined,
  };
}

function acyclicFields({ fields }: StoredType): string[] | undefined {
  const marked = [...fields.values()].filter((field) => field.kind === "relation" && field.acyclic);
  return marked.length > 0 ? marked.map(({ name }) => name).sort() : undefined;
}

function caselessColumns({ indexes, fields }: StoredType): string[] | undefined {
  const texts = [...fields.values()].flatMap((field) =>
    field.kind === "value" && field.type.kind === "scalar" && field.column.storage === "text"
      ? [field.column]
      : [],
  );
  const columns = texts.filter((column) => indexes.some((index) => index.columns[0] === column));
  return columns.length > 0 ? names(columns).sort() : undefined;
}

function indexedForms({ columns, key, uniques, indexes }: StoredType): TableRecord["forms"] {
  const indexed = new Set([key, ...uniques, ...indexes].flatMap((group) => group.columns));
  const forms = columns.flatMap((column) => {
    const form = indexed.has(column) && formOf(column);
    return form ? [{ column: column.name, form }] : [];
  });
  return forms.length > 0 ? forms : undefined;
}

function linkTable({ table, sides }: Link): TableRecord {
  const columns = sides.flatMap((side) => side.columns);
  return {
    name: table,
    columns: columns.map((column) => columnRecord(column, [])),
    key: names(columns),
    uniques: [],
    indexes: [{ columns: names(sides[1].columns) }],
    foreignKeys: sides.map((side) => foreignKey(side.columns, side.type, "CASCADE")),
    checks: [],
    overlaps: [],
    searched: [],
  };
}

function columnRecord(column: Column, fields: readonly ValueField[]): ColumnRecord {
  const { name, storage, required, computed } = column;
  const field = fields.find((each) => each.column === column);
  return {
    name,
    storage,
    required,
    computed: computed && { sql: computed.sql, stored: computed.stored },
    field: field && fieldRecord(field),
    bytesOf: fields.find((each) => each.bytes === column)?.name,
    default: field && defaultOf(field),
  };
}

/** What the engine gives a field that create leaves out. */
export function defaultOf(field: ValueField): Default | undefined {
  if (field.password || field.column.computed) return undefined;
  if (field.managed === "createdAt" || field.managed === "updatedAt") return { kind: "now" };
  if (field.managed === "version") return { kind: "value", value: 1 };
  return field.default ?? (field.list && field.required ? { kind: "value", value: [] } : undefined);
}

export function fieldRecord(field: StoredField): FieldRecord {
  const value = field.kind === "value" ? field : undefined;
  return {
    ...named(field),
    kind: field.kind === "value" ? field.type.kind : "relation",
    type: (field.kind === "value" ? field.type : field.target).name,
    required: field.required,
    list: field.list ? { itemsRequired: field.itemsRequired } : undefined,
    constraint: value?.constraint,
    password: value?.password ? true : undefined,
  };
}

/** A parent's rows are listed in the order of their keys, so the key ends the index. A counted key is in every index. */
function referenceIndex(type: StoredType, { columns, oneToOne }: Reference): IndexRecord[] {
  const leadsKey = columns.every((column, at) => type.key.columns[at] === column);
  if (leadsKey || (oneToOne && !type.deletedAt)) return [];
  const keyOrder = type.key.generated === "increment" ? [] : type.key.columns;
  return [{ columns: names([...new Set([...columns, ...keyOrder])]) }];
}

function foreignKey(
  columns: readonly Column[],
  to: StoredType,
  onDelete: ForeignKeyRecord["onDelete"],
): ForeignKeyRecord {
  return { columns: names(columns), table: to.table, key: names(to.key.columns), onDelete };
}

/**
 * The database also acts on rows that the engine is about to delete. So it gets no action that could fail there:
 * a cascade round a cycle, whose depth it limits, or a null that a column or a check may refuse.
 */
function deleteAction(type: StoredType, { onDelete, columns, to }: Reference): ForeignKeyRecord["onDelete"] {
  if (onDelete === "CASCADE") return cascadesFrom(type).has(to) ? "NO_ACTION" : "CASCADE";
  const nullable = columns.every(
    ({ name, required }) => !required && !type.checks.some(({ sql }) => sql.includes(name)),
  );
  return onDelete === "SET_NULL" && nullable ? "SET_NULL" : "NO_ACTION";
}

const cascadesFrom = memoize((type: StoredType): ReadonlySet<StoredType> => {
  const reached = new Set([type]);
  for (const { referrers } of reached) {
    for (const { from, onDelete } of referrers)
      if (onDelete === "CASCADE" && from.kind === "stored") reached.add(from);
  }
  return reached;
});

function relationRecord(relation: Relation): RelationRecord[] {
  if (relation.kind === "link") {
    const [a, b] = relation.sides;
    const sides = [side(a.type, a.columns, a.field), side(b.type, b.columns, b.field)] as const;
    return [{ kind: relation.through ? "through" : "link", table: relation.table, sides }];
  }
  const { from, to, columns, field, inverse, oneToOne } = relation;
  if (from.kind !== "stored") return [];
  const sides = [side(from, from.key.columns, field), side(to, columns, inverse)] as const;
  return [{ kind: oneToOne ? "one-to-one" : "many-to-one", table: from.table, sides }];
}

function side(type: StoredType, columns: readonly Column[], field: RelationField | undefined): SideRecord {
  return {
    type: type.name,
    columns: names(columns),
    field: field && named(field),
    required: field !== undefined && field.required && !field.list,
  };
}

function named({ name, oldName }: Named): NameRecord {
  return { name, oldName };
}

function names(columns: readonly Column[]): string[] {
  return columns.map(({ name }) => name);
}

function distinct<T>(items: readonly T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

function sorted<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ item }) => item);
}
