import type { Model } from "../../../../schema/model.ts";
import { EngineError, unavailable } from "../../../base/engine-error.ts";
import { bound, sql } from "../../../sql/sql.ts";
import { checkExpressions } from "../../migrate/check-expressions.ts";
import type { Diff } from "../../migrate/diff.ts";
import type { Definition, MigrationMode, Migrator, Survey } from "../../migrate/migrator.ts";
import { migrationRefused } from "../../migrate/obstacles.ts";
import { same, type ModelRecord } from "../../migrate/record.ts";
import type { Provenance, StoredRecord } from "../../migrate/stored-record.ts";
import { Violation } from "../../session.ts";
import type { Connection } from "../driver/connection.ts";
import { applyDiff, createTables } from "./apply.ts";
import { Converter } from "./converter.ts";
import { schemaObjects } from "./derived-objects.ts";
import { judgeExpressions } from "./judge-expressions.ts";
import { SqliteRows } from "./new-rows.ts";
import { readRecord, writeRecord } from "./stored-record.ts";
import { surveyConversions } from "./survey.ts";
import type { Dialect } from "../../../sql/dialect.ts";
import { sqliteDialect } from "../dialect/dialect.ts";

export class SqliteMigrator implements Migrator {
  readonly session: Connection;
  readonly surveysReadOnly = true;
  readonly #backUp: () => string;
  #converter: Converter | undefined;

  /** `backUp` copies the file and gives the copy's path. A database in memory has none. */
  constructor(connection: Connection, backUp: () => string = noFile) {
    this.session = connection;
    this.#backUp = backUp;
  }

  fold(name: string): string {
    return name.toLowerCase();
  }

  dialect(): Dialect {
    return sqliteDialect;
  }

  checkExpressions(model: Model): Promise<void> {
    return checkExpressions(model, this.fold, (type) => judgeExpressions(this.session, type));
  }

  async transact<T>(mode: MigrationMode, work: () => Promise<T>): Promise<T> {
    const connection = this.session;
    // This pragma does nothing inside a transaction.
    connection.exec(sql`pragma foreign_keys = off`);
    try {
      connection.exec(mode === "apply" ? sql`begin immediate` : sql`begin`);
      const result = await work();
      if (mode === "apply") connection.exec(sql`commit`);
      return result;
    } catch (error) {
      throw explained(error);
    } finally {
      this.#converter?.release();
      if (connection.driver.inTransaction) connection.exec(sql`rollback`);
      connection.exec(sql`pragma foreign_keys = on`);
    }
  }

  readRecord(): Provenance {
    return readRecord(this.session);
  }

  writeRecord(record: StoredRecord): void {
    writeRecord(this.session, record);
  }

  createTables(record: ModelRecord): void {
    createTables(this.session, record);
  }

  definitions(): Map<string, Definition> {
    const columnsOf = (table: string): string[] =>
      this.session
        .rows(sql`select name from pragma_table_xinfo(${bound(table)})`)
        .map(([name]) => this.fold(String(name)));
    const objects = schemaObjects(this.session).filter(({ type }) => type !== "trigger");
    return new Map(
      objects.map(({ type, name }) => [this.fold(name), { type, name, columns: () => columnsOf(name) }]),
    );
  }

  survey(_model: Model, diff: Diff): Survey {
    const converter = (this.#converter = new Converter(this.session));
    const { obstacles, rewritten } = surveyConversions(this.session, diff, converter);
    return {
      obstacles,
      rows: new SqliteRows(diff, converter),
      mustRewrite: (table) => rewritten.has(table) || !same(table.before?.searched, table.after.searched),
      backUp: this.#backUp,
      apply: () => applyDiff(this.session, diff, converter, rewritten),
    };
  }
}

function noFile(): never {
  throw unavailable("A database in memory has no file to back up.");
}

/** Whoever migrates may see SQLite's own words, which a caller of the API may not. */
function explained(error: unknown): unknown {
  const refused = (cause: string): EngineError =>
    migrationRefused([
      {
        kind: "violation",
        cause: `SQLite refuses the change: ${cause}`,
        fix: "Mend the rows, or the schema's sql.",
      },
    ]);
  if (error instanceof Violation) return refused(`${error.message} (${error.names.join(", ")})`);
  const isSqlite = error instanceof Error && "code" in error && String(error.code).startsWith("SQLITE_");
  return isSqlite ? refused(`${error.message}.`) : error;
}
