import type { Column, Link, Model, StoredType } from "../../schema/model.ts";
import { identifier, joined, literal, sql, trusted, type Sql } from "../sql/sql.ts";
import { searchTable } from "../sql/sqlite/dialect.ts";
import { STORAGES } from "../sql/sqlite/storages.ts";

/** The statements that make a model's tables in an empty database. */
export function definitions(model: Model): Sql[] {
  return [
    ...[...model.types.values()].flatMap((type) => [table(type), ...indexes(type), ...search(type)]),
    ...model.relations.flatMap((relation) =>
      relation.kind === "link" && !relation.through ? linkTable(relation) : [],
    ),
  ];
}

function table(type: StoredType): Sql {
  const counted = type.key.generated === "increment" ? type.key.columns[0] : undefined;
  const parts = [
    ...type.columns.map((each) =>
      each === counted ? sql`${column(each)} primary key autoincrement` : column(each),
    ),
    ...(counted ? [] : [sql`primary key (${names(type.key.columns)})`]),
    ...type.references
      .filter(({ constrained }) => constrained)
      .map(({ columns, to }) => foreignKey(columns, to)),
  ];
  return sql`create table ${identifier(type.table)} (${joined(parts)})`;
}

function column({ name, storage, required, computed }: Column): Sql {
  const declaration = sql`${identifier(name)} ${trusted(STORAGES[storage].declared)}`;
  if (computed)
    return sql`${declaration} as (${trusted(computed.sql)}) ${computed.stored ? sql`stored` : sql`virtual`}`;
  return required ? sql`${declaration} not null` : declaration;
}

function foreignKey(columns: readonly Column[], to: StoredType): Sql {
  return sql`foreign key (${names(columns)}) references ${identifier(to.table)} (${names(to.key.columns)}) deferrable initially deferred`;
}

function indexes(type: StoredType): Sql[] {
  const index = (kind: "index" | "unique", columns: readonly Column[], ignoreCase = false): Sql => {
    const name = identifier(`${kind} ${type.table}(${columns.map((each) => each.name).join(",")})`);
    const parts = columns.map((each) =>
      ignoreCase ? sql`${identifier(each.name)} collate nocase` : identifier(each.name),
    );
    const create = sql`create ${kind === "unique" ? sql`unique index` : sql`index`} if not exists ${name} on ${identifier(type.table)} (${joined(parts)})`;
    return kind === "unique" && type.deletedAt
      ? sql`${create} where ${identifier(type.deletedAt.column.name)} is null`
      : create;
  };
  // A parent's rows are listed in the order of their keys. An integer key is the rowid, which ends every index.
  const keyOrder = type.key.generated === "increment" ? [] : type.key.columns;
  return [
    ...type.uniques.map(({ columns, ignoreCase }) => index("unique", columns, ignoreCase)),
    ...type.indexes.map(({ columns }) => index("index", columns)),
    ...type.references.map(({ columns, oneToOne }) =>
      oneToOne ? index("unique", columns) : index("index", [...new Set([...columns, ...keyOrder])]),
    ),
  ];
}

function linkTable({ table: name, sides }: Link): Sql[] {
  const columns = sides.flatMap((side) => side.columns);
  const parts = [
    ...columns.map(column),
    sql`primary key (${names(columns)})`,
    ...sides.map((side) => foreignKey(side.columns, side.type)),
  ];
  return [
    sql`create table ${identifier(name)} (${joined(parts)}) without rowid`,
    sql`create index ${identifier(`index ${name}`)} on ${identifier(name)} (${names(sides[1].columns)})`,
  ];
}

function search(type: StoredType): Sql[] {
  if (type.searched.length === 0) return [];
  const [index, source] = [identifier(searchTable(type)), identifier(type.table)];
  const slots = joined(type.searched.map((_, at) => identifier(`c${at}`)));
  const values = (row: Sql): Sql =>
    joined(type.searched.map((field) => sql`${row}.${identifier(field.column.name)}`));
  const add = sql`insert into ${index} (rowid, ${slots}) values (new._rowid_, ${values(sql`new`)});`;
  const remove = sql`insert into ${index} (${index}, rowid, ${slots}) values ('delete', old._rowid_, ${values(sql`old`)});`;
  const trigger = (event: string, body: Sql): Sql =>
    sql`create trigger ${identifier(`${searchTable(type)} ${event}`)} after ${trusted(event)} on ${source} begin ${body} end`;
  return [
    sql`create virtual table ${index} using fts5(${slots}, content='', tokenize=${literal("unicode61 remove_diacritics 2")})`,
    trigger("insert", add),
    trigger("delete", remove),
    trigger("update", sql`${remove} ${add}`),
  ];
}

function names(columns: readonly Column[]): Sql {
  return joined(columns.map(({ name }) => identifier(name)));
}
