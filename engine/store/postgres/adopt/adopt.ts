import type { Model } from "../../../../schema/model.ts";
import { LOCATED } from "../../../plan/by-key.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { literal, sql, type Sql } from "../../../sql/sql.ts";
import { closureOf } from "../../adopt/also-written.ts";
import type { Catalog } from "../../adopt/catalog.ts";
import { findMissingParts, numberedKey, refuseMissingParts } from "../../adopt/missing-parts.ts";
import { recordOf } from "../../migrate/record-model.ts";
import type { TableRecord } from "../../migrate/record.ts";
import type { ColumnTypes } from "../dialect/adopted.ts";
import { postgresDialect } from "../dialect/dialect.ts";
import { fittedName, nameOf } from "../dialect/names.ts";
import type { UnicodeCollation } from "../dialect/text.ts";
import { withFormats } from "./formats.ts";
import { locatedRows, numberedRows, PLACE, placeIn, writingKeyless } from "./keyless.ts";
import { columnOf, type Table } from "./tables.ts";
import { withWholeTimes } from "./times.ts";

const INTEGERS = ["int2", "int4", "int8"];

/** Where the keys of an adopted table come from. */
interface KeySource {
  /** The key under which the rows of a table without one are numbered. */
  readonly numbered?: string | undefined;
  /** Whether the table makes a new row's key itself. */
  readonly isMade?: boolean;
  /** The integer column that it then fills, most often from a sequence. */
  readonly sequenced?: string | undefined;
  /** The column in which the engine gives a new row one more than the highest. */
  readonly counted?: string;
}

/** Gives the dialect for a database that the engine did not make, or says what it lacks. */
export function adopt(
  model: Model,
  catalog: Catalog<Table>,
  collation: UnicodeCollation,
  readOnly: boolean,
): Dialect {
  const record = recordOf(model);
  refuseMissingParts(record, catalog, { unique: !readOnly, search: false });
  const keys = new Map(record.tables.map((table) => [table.name, keySource(table, catalog)]));
  // A table without a key is written only if it keeps all that the schema calls unique.
  const lackingUniques = findMissingParts(record, catalog, true).filter(({ kind }) => kind === "unique");
  const isPlaced = (name: string): boolean =>
    keys.get(name)?.numbered !== undefined &&
    catalog.table(name)?.hasRowid === true &&
    !lackingUniques.some(({ table }) => table.name === name);

  const typeOf: ColumnTypes = ({ table, name }) => {
    if (name === PLACE) return "tid";
    const actual = catalog.table(table);
    return actual && columnOf(actual, name)?.type;
  };
  const base = withFormats(postgresDialect(model, collation, typeOf), typeOf);
  const names = [...keys.keys()];
  // A trigger's function may write anywhere, and a view may read from anywhere.
  const follows = (written: string, other: Table | undefined): boolean =>
    Boolean(catalog.table(written)?.hasTriggers) ||
    Boolean(other?.view) ||
    Boolean(
      other?.foreignKeys.some(
        (key) => catalog.sameName(key.table, written) && ["CASCADE", "SET_NULL"].includes(key.onDelete),
      ),
    );
  const next = (written: string): string[] =>
    catalog.tableNames().filter((name) => follows(written, catalog.table(name)));

  return {
    ...base,
    json: withWholeTimes(base.json),
    adopted: {
      secondDigits: 6,
      hasInfinity: true,
      judgesReferencesAtOnce: true,
      factsOf: (name) => ({
        checks: catalog.table(name)?.checks.map((check) => ({ ...check, validate: false })) ?? [],
        place: isPlaced(name) ? placeIn(name) : undefined,
      }),
      writing: (name) => (isPlaced(name) ? writingKeyless(base, name, keys.get(name)!.numbered!) : undefined),
      catchUp(name) {
        const column = keys.get(name)?.sequenced;
        return column === undefined ? undefined : catchUp(name, column);
      },
      isUnwatched({ table, name }) {
        const actual = catalog.table(table);
        return actual !== undefined && !isPlaced(table) && columnOf(actual, name)?.watched === false;
      },
      alsoWritten: closureOf(names, next, fittedName),
      unreadable(column) {
        if (column.format === undefined) return undefined;
        const stored = sql`own.${nameOf(column.name)}`;
        return sql`select count(*), min(${stored}::text) from ${nameOf(column.table)} as own
          where ${stored} is not null and ${base.column(sql`own`, column)} is null`;
      },
    },
    table(name) {
      if (name.startsWith(LOCATED)) {
        const table = name.slice(LOCATED.length);
        return locatedRows(table, keys.get(table)!.numbered!);
      }
      const numbered = keys.get(name)?.numbered;
      return numbered ? numberedRows(name, numbered, isPlaced(name)) : nameOf(name);
    },
    afterBegin: sql`set constraints all deferred`,
    isReadOnly: (name) => catalog.table(name)?.key.length === 0 && !isPlaced(name),
    makesKey: (name) => isPlaced(name) || Boolean(keys.get(name)?.isMade ?? keys.get(name)?.counted),
    nextKey(name) {
      const column = keys.get(name)?.counted;
      if (column === undefined) return undefined;
      return { column, value: sql`(select coalesce(max(${nameOf(column)}), 0) + 1 from ${nameOf(name)})` };
    },
  };
}

function keySource(table: TableRecord, catalog: Catalog<Table>): KeySource {
  const actual = catalog.table(table.name);
  const [name] = table.key;
  if (!actual || name === undefined) return {};
  const column = table.generated && columnOf(actual, name);
  if (!column) return { numbered: numberedKey(table, actual, catalog) };
  if (column.identity || column.default !== null)
    return { isMade: true, sequenced: INTEGERS.includes(column.type) ? name : undefined };
  return table.generated === "increment" || INTEGERS.includes(column.type) ? { counted: name } : {};
}

/** It never moves a sequence back, and leaves one alone that the role may not set. */
function catchUp(table: string, column: string): Sql {
  const sequence = sql`pg_get_serial_sequence(quote_ident(${literal(fittedName(table))}), ${literal(fittedName(column))})`;
  return sql`select case when has_sequence_privilege(sequence, 'update') then
      case when highest >= nextval(sequence) then setval(sequence, highest) end
    end
    from (select ${sequence} as sequence, max(${nameOf(column)}) as highest from ${nameOf(table)}) as own`;
}
