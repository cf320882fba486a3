import { didYouMean } from "../../../../schema/did-you-mean.ts";
import type { Model } from "../../../../schema/model.ts";
import { EngineError } from "../../../base/engine-error.ts";
import { fieldTitle } from "../../migrate/obstacles.ts";
import { recordOf } from "../../migrate/record-model.ts";
import type { ColumnRecord, ModelRecord, TableRecord, UniqueRecord } from "../../migrate/record.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { postgresDialect } from "../dialect/dialect.ts";
import { fittedName, nameOf } from "../dialect/names.ts";
import type { UnicodeCollation } from "../dialect/text.ts";
import { sql } from "../../../sql/sql.ts";
import { columnOf, indexedColumn, keyOf, type Catalog, type CatalogTable } from "./tables.ts";
import { uniqueName } from "../migrate/derived-objects.ts";

/** Something that the schema needs, and an adopted database does not have. */
export type Lack = { readonly table: TableRecord; readonly title: string; readonly hint: string } & (
  | { readonly kind: "table" }
  | { readonly kind: "column"; readonly column: ColumnRecord }
  | { readonly kind: "unique"; readonly unique: UniqueRecord }
);

const INTEGERS = ["int2", "int4", "int8"];

/** Gives the dialect for a database that the engine did not make, or says what it lacks. */
export function adopt(
  model: Model,
  catalog: Catalog,
  collation: UnicodeCollation,
  readOnly: boolean,
): Dialect {
  const record = recordOf(model);
  const lacks = findLacks(record, catalog).filter(({ kind }) => !(readOnly && kind === "unique"));
  if (lacks.length > 0) {
    const lines = [
      "SDLite did not make this database, and so does not change it on opening. It lacks:",
      ...lacks.map(({ title, hint }) => `  - ${title}.${hint}`),
      "Check --db, name what is there with @db(name:), or add what is missing with the migrate command.",
    ];
    throw new EngineError("UNAVAILABLE", lines.join("\n"));
  }

  const tables = new Map(
    record.tables.map((table) => {
      const actual = catalog.get(fittedName(table.name))!;
      const generatedKey = table.generated && columnOf(actual, table.key[0]!);
      const isMade = generatedKey && (generatedKey.identity || generatedKey.default !== null);
      const isCounted =
        generatedKey && !isMade && (table.generated === "increment" || INTEGERS.includes(generatedKey.type));
      const facts = {
        actual,
        numbered: numberedKey(table, actual),
        isMade,
        counted: isCounted ? table.key[0] : undefined,
      };
      return [table.name, facts];
    }),
  );

  return {
    ...postgresDialect(model, collation, ({ table, name }) => {
      const actual = tables.get(table)?.actual;
      return actual && columnOf(actual, name)?.type;
    }),
    table(name) {
      const numbered = tables.get(name)?.numbered;
      return numbered
        ? sql`(select row_number() over () as ${nameOf(numbered)}, * from ${nameOf(name)})`
        : nameOf(name);
    },
    afterBegin: sql`set constraints all deferred`,
    isReadOnly: (name) => keyOf(tables.get(name)!.actual).length === 0,
    makesKey: (name) => Boolean(tables.get(name)!.isMade || tables.get(name)!.counted),
    nextKey(name) {
      const column = tables.get(name)!.counted;
      if (column === undefined) return undefined;
      return { column, value: sql`(select coalesce(max(${nameOf(column)}), 0) + 1 from ${nameOf(name)})` };
    },
  };
}

export function findLacks(record: ModelRecord, catalog: Catalog): Lack[] {
  return record.tables.flatMap((table): Lack[] => {
    const actual = catalog.get(fittedName(table.name));
    if (!actual) {
      const hint = didYouMean(table.name, [...catalog.keys()]);
      return [{ kind: "table", table, title: `the table ${table.name}`, hint }];
    }

    const names = actual.columns.map(({ name }) => name);
    const columns = table.columns
      .filter(({ name }) => !columnOf(actual, name) && name !== numberedKey(table, actual))
      .map((column): Lack => {
        const title = `the column ${actual.name}.${column.name}, for ${fieldTitle(record, table, [column.name])}`;
        return { kind: "column", table, column, title, hint: didYouMean(column.name, names) };
      });
    const uniques = table.uniques
      .filter((unique) => keyOf(actual).length > 0 && !isKept(record, table, unique, actual))
      .map((unique): Lack => {
        const title = `a unique index for ${fieldTitle(record, table, unique.columns)}`;
        return { kind: "unique", table, unique, title, hint: "" };
      });
    return [...columns, ...uniques];
  });
}

/** Whether some index, or for a one-to-one the engine itself, keeps the values unique. */
function isKept(
  { relations }: ModelRecord,
  table: TableRecord,
  unique: UniqueRecord,
  actual: CatalogTable,
): boolean {
  const covers = (name: string): boolean =>
    unique.columns.some((column) => fittedName(column) === fittedName(name));
  const byIndex = actual.uniques.some(({ name, partial, parts }) => {
    if (name === fittedName(uniqueName(table, unique.columns, unique.ignoreCase))) return true;
    const columns = parts.map(indexedColumn);
    return (
      (!partial || table.deletedAt !== undefined) &&
      columns.every((column) => column && covers(column.name) && (column.ignoreCase || !unique.ignoreCase))
    );
  });
  return (
    byIndex ||
    relations.some(
      ({ kind, table: name, sides }) =>
        kind === "one-to-one" && name === table.name && sides[1].columns.every(covers),
    )
  );
}

/** A view, or a table without a key, has its rows numbered under the name of a key that it has no column for. */
function numberedKey({ key }: TableRecord, actual: CatalogTable): string | undefined {
  return keyOf(actual).length === 0 && key.length === 1 && !columnOf(actual, key[0]!) ? key[0] : undefined;
}
