import type { Model } from "../../../../schema/model.ts";
import { findMissingParts, numberedKey, refuseMissingParts } from "../../adopt/missing-parts.ts";
import { recordOf } from "../../migrate/record-model.ts";
import { textOf } from "../migrate/definitions.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { identifier, sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import { readCatalog } from "./catalog.ts";
import { codecsOf } from "./codecs-of.ts";
import { adoptedDialect, forUtf16, type AdoptedTable } from "./dialect.ts";
import { refusesReplace } from "./conflicts.ts";
import { sideEffects } from "./side-effects.ts";
import { factsOf } from "./table-facts.ts";
import type { Table } from "./tables.ts";
import { withEnumSpellings } from "../../adopt/enum-spellings.ts";
import { unwatchedColumns } from "./unwatched.ts";

/** Gives the dialect for a database that the engine did not make, or says what it lacks. Nothing in it is changed. */
export function adopt(connection: Connection, model: Model, readOnly: boolean): Dialect {
  const record = recordOf(model);
  const catalog = readCatalog(connection);
  refuseMissingParts(record, catalog, { unique: !readOnly, search: !readOnly });
  const tables = record.tables.flatMap((table) => {
    const actual = catalog.table(table.name);
    return actual ? [{ table, actual }] : [];
  });

  // Without a log, a transaction that outgrew the cache would lock out the engine's own readers.
  if (connection.value(sql`pragma journal_mode`) !== "wal") connection.exec(sql`pragma cache_spill = off`);
  if (tables.some(({ actual }) => hasBrokenForeignKey(connection, actual)))
    connection.exec(sql`pragma foreign_keys = off`);

  const codecs = codecsOf(connection, model);
  const lackingUniques = findMissingParts(record, catalog, true).filter(({ kind }) => kind === "unique");
  const adopted = tables.map(({ table, actual }): [string, AdoptedTable] => {
    const type = model.types.get(table.type?.name ?? "");
    const numbered = numberedKey(table, actual, catalog);
    // By its rowid, a table without a key is written only if it keeps all that the schema calls unique.
    const byRowid =
      numbered && actual.hasRowid && !lackingUniques.some((part) => part.table.name === table.name);
    const overridesConflicts = refusesReplace(connection, actual);
    return [
      table.name,
      {
        actual,
        columns: codecs(table.name, actual, type?.columns),
        generatedKey: type?.key.generated && type.key.columns[0],
        numberedKey: numbered,
        isReadOnly: actual.key.length === 0 && !byRowid,
        refusesReplace: overridesConflicts,
        unwatched: readOnly ? [] : unwatchedColumns(connection, actual, overridesConflicts),
        facts: type ? factsOf(connection, type, actual) : { checks: [] },
      },
    ];
  });
  const names = adopted.map(([name]) => name);
  const dialect = withEnumSpellings(
    adoptedDialect(new Map(adopted), sideEffects(connection, names)),
    model,
    sql`text`,
  );
  return connection.value(sql`pragma encoding`) === "UTF-8" ? dialect : forUtf16(dialect);
}

/** One that points at no table or at no key makes SQLite refuse every write, unless foreign keys are off. */
function hasBrokenForeignKey({ driver }: Connection, { name, foreignKeys }: Table): boolean {
  if (foreignKeys.length === 0) return false;
  try {
    driver.prepare(textOf(sql`insert into ${identifier(name)} default values`));
    return false;
  } catch (error) {
    return /foreign key mismatch|no such table/.test((error as Error).message);
  }
}
