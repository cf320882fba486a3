import pg from "pg";
import type { Model } from "../../../../schema/model.ts";
import { memoize } from "../../../base/memoize.ts";
import { bound, joined, sql } from "../../../sql/sql.ts";
import { checkExpressions } from "../../migrate/check-expressions.ts";
import type { Diff } from "../../migrate/diff.ts";
import type { Definition, MigrationMode, Migrator, Survey } from "../../migrate/migrator.ts";
import { migrationRefused } from "../../migrate/obstacles.ts";
import type { ModelRecord } from "../../migrate/record.ts";
import type { Provenance, StoredRecord } from "../../migrate/stored-record.ts";
import { readTables } from "../adopt/tables.ts";
import { postgresDialect } from "../dialect/dialect.ts";
import { fittedName, nameOf } from "../dialect/names.ts";
import type { PostgresConnection } from "../driver/connection.ts";
import { Contended, Disconnected } from "../driver/errors.ts";
import { FEED_TABLES } from "../driver/feed-tables.ts";
import { gateLockKey, writeLockKey } from "../driver/write-lock.ts";
import type { ServerInfo } from "../server-info.ts";
import { planAlterations } from "./alterations.ts";
import { hasRelation } from "../adopt/tables.ts";
import { claim } from "./claim.ts";
import { applyAlterations, backUp } from "./apply.ts";
import { Conversions } from "./conversions.ts";
import { createTable } from "./definitions.ts";
import { createDerived, derivedObjectsOf, KEYS_TABLE } from "./derived-objects.ts";
import { judgeExpressions } from "./judge-expressions.ts";
import { PostgresRows } from "./postgres-rows.ts";
import { readRecord, writeRecord } from "./stored-record.ts";
import type { Dialect } from "../../../sql/dialect.ts";

const MAX_ATTEMPTS = 5;

export class PostgresMigrator implements Migrator {
  readonly session: PostgresConnection;
  /** A survey keeps the converted values in temporary tables. */
  readonly surveysReadOnly = false;
  readonly fold = fittedName;
  /** Once a record has been read, the collation is the recorded one. */
  server: ServerInfo;

  constructor(connection: PostgresConnection, server: ServerInfo) {
    this.session = connection;
    this.server = server;
  }

  dialect(model: Model): Dialect {
    return postgresDialect(model, this.server.collation);
  }

  checkExpressions(model: Model): Promise<void> {
    return checkExpressions(model, this.fold, (type) => judgeExpressions(this.session, type));
  }

  async transact<T>(mode: MigrationMode, work: () => Promise<T>): Promise<T> {
    if (mode === "read") return work();
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.#underLock(mode, work);
      } catch (error) {
        // Altering one table after another can deadlock with a query. After any other failure, the caller ends
        // the connection, and with it the transaction.
        if (!(error instanceof Contended) || attempt === MAX_ATTEMPTS) throw explained(error);
        this.session.rollBack();
      }
    }
  }

  async readRecord(): Promise<Provenance> {
    const { stored, collation } = await readRecord(this.session);
    if (collation) this.server = { ...this.server, collation };
    return stored;
  }

  async writeRecord(record: StoredRecord): Promise<void> {
    const isNew = !(await hasRelation(this.session, "_sdlite"));
    await writeRecord(this.session, record, this.server.collation);
    if (isNew) await claim(this.session, this.server.schema);
  }

  createTables({ tables }: ModelRecord): void {
    const derived = createDerived(tables.flatMap((table) => derivedObjectsOf(table, this.server)));
    for (const statement of [KEYS_TABLE, ...FEED_TABLES, ...tables.map(createTable), ...derived])
      this.session.defer(statement);
  }

  async definitions(): Promise<Map<string, Definition>> {
    return new Map(
      (await readTables(this.session)).map(({ name, view, columns }) => [
        name,
        { type: view ? "view" : "table", name, columns: () => columns.map((column) => column.name) },
      ]),
    );
  }

  async survey(model: Model, diff: Diff, mode: MigrationMode): Promise<Survey> {
    const { session, server } = this;
    // Other programs may go on reading, but what they wrote now would be missed.
    const oldTables = diff.before.tables.map(({ name }) => nameOf(name));
    if (mode === "apply" && oldTables.length > 0)
      session.defer(sql`lock table ${joined(oldTables)} in exclusive mode`);

    const conversions = new Conversions(session);
    await conversions.survey(diff);
    const rows = new PostgresRows(diff, this.dialect(model), conversions);
    const alterations = memoize((planned: Diff) =>
      planAlterations(planned, rows, (column) => conversions.changes(column), server),
    );
    return {
      obstacles: conversions.obstacles,
      rows,
      mustRewrite: ({ columns }) => columns.some((column) => conversions.changes(column)),
      backUp: () => backUp(session, alterations(diff).rewritten),
      apply: () => applyAlterations(session, diff, alterations(diff)),
    };
  }

  /** Other engines' writes and migrations wait meanwhile. */
  async #underLock<T>(mode: MigrationMode, work: () => Promise<T>): Promise<T> {
    const { session } = this;
    session.begin(sql`begin isolation level read committed`);
    // Another engine's migration may take any time. What it leaves is read only once the lock is held.
    const patience = await session.value(sql`select current_setting('lock_timeout')`);
    session.defer(sql`set local lock_timeout = 0`);
    for (const key of [gateLockKey, writeLockKey])
      await session.run(sql`select pg_advisory_xact_lock(${key(this.server.schema)})`);
    session.defer(sql`select set_config('lock_timeout', ${bound(patience as string)}, true)`);
    const result = await work();
    if (mode === "apply") session.commit();
    else session.rollBack();
    await session.flush(Infinity);
    return result;
  }
}

/** Whoever migrates may see PostgreSQL's own words, which a caller of the API may not. */
function explained(error: unknown): unknown {
  const cause = (error as Error).cause ?? error;
  if (error instanceof Disconnected || !(cause instanceof pg.DatabaseError)) return error;
  const detail = cause.detail ? ` (${cause.detail.replaceAll("\n", "; ")})` : "";
  const fix =
    cause.code === "2BP01" || cause.code === "0A000" ? "Change or drop what depends on it first." : "";
  return migrationRefused([
    { kind: "violation", cause: `PostgreSQL refuses the change: ${cause.message}${detail}.`, fix },
  ]);
}
