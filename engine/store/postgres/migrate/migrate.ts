import pg from "pg";
import type { Model } from "../../../../schema/model.ts";
import { describeDiff } from "../../migrate/describe-diff.ts";
import { diffModel, type Diff } from "../../migrate/diff.ts";
import { migrationRefused, tableTitle, type MigrationReport } from "../../migrate/obstacles.ts";
import { recordOf } from "../../migrate/record-model.ts";
import { same, type ModelRecord, type TableRecord } from "../../migrate/record.ts";
import { postgresDialect } from "../dialect/dialect.ts";
import { fittedName, nameOf } from "../dialect/names.ts";
import { identifier, joined, sql, type Sql } from "../../../sql/sql.ts";
import type { PostgresConnection } from "../driver/connection.ts";
import { Contended, Disconnected } from "../driver/errors.ts";
import { FEED_TABLES } from "../driver/feed-tables.ts";
import { writeLockKey } from "../driver/write-lock.ts";
import { planAlterations } from "./alterations.ts";
import { readCatalog } from "../adopt/tables.ts";
import { checkExpressions } from "./check-expressions.ts";
import { Conversions } from "./conversions.ts";
import { createTable } from "./definitions.ts";
import { extend } from "../adopt/extend.ts";
import { findClashes, findLosses, findViolations } from "./find-obstacles.ts";
import { createDerived, derivedObjectsOf, KEEP_KEYS, KEYS_TABLE } from "./derived-objects.ts";
import { PostgresRows } from "./postgres-rows.ts";
import type { ServerInfo } from "../server-info.ts";
import { readRecord, recordFor, writeRecord } from "./stored-record.ts";

export interface MigrateOptions {
  readonly dryRun?: boolean | undefined;
  readonly allowDataLoss?: boolean | undefined;
  /** Whether an adopted database gets what it lacks. Only the migrate command asks for that. */
  readonly extendAdopted?: boolean | undefined;
}

const MAX_ATTEMPTS = 5;
const NO_CHANGE: MigrationReport = { steps: [], losses: [] };

/** The triggers that other people made, which a migration's own updates must not set off. */
const TRIGGERS = sql`
  select relname, tgname from pg_trigger join pg_class on pg_class.oid = tgrelid
  where not tgisinternal and tgenabled = 'O' and relnamespace = (select oid from pg_namespace where nspname = current_schema())`;

/** Brings a database to a model, wholly or not at all. Other engines' writes and migrations wait meanwhile. */
export async function migrate(
  connection: PostgresConnection,
  model: Model,
  server: ServerInfo,
  options: MigrateOptions,
): Promise<MigrationReport> {
  await checkExpressions(connection, model);
  for (let attempt = 1; ; attempt++) {
    try {
      return await transact(connection, server, options, () =>
        bringInLine(connection, model, server, options),
      );
    } catch (error) {
      // Altering one table after another can deadlock with a query. After any other failure, the caller ends
      // the connection, and with it the transaction.
      if (!(error instanceof Contended) || attempt === MAX_ATTEMPTS) throw asRefusal(error);
      connection.rollBack();
    }
  }
}

async function transact<T>(
  connection: PostgresConnection,
  { schema }: ServerInfo,
  { dryRun }: MigrateOptions,
  work: () => Promise<T>,
): Promise<T> {
  connection.begin(sql`begin isolation level read committed`);
  // Another engine's migration may take any time. What it leaves is read only once the lock is held.
  connection.defer(sql`set local lock_timeout = 0`);
  await connection.run(sql`select pg_advisory_xact_lock(${writeLockKey(schema)})`);
  connection.defer(sql`set local lock_timeout to default`);
  const result = await work();
  if (dryRun) connection.rollBack();
  else connection.commit();
  await connection.flush(Infinity);
  return result;
}

async function bringInLine(
  connection: PostgresConnection,
  model: Model,
  server: ServerInfo,
  options: MigrateOptions,
): Promise<MigrationReport> {
  const stored = await readRecord(connection);
  if (stored === "adopted")
    return options.extendAdopted ? { steps: await extend(connection, model, server), losses: [] } : NO_CHANGE;

  const wanted = recordFor(model, stored === "empty" ? server.collation : stored.collation);
  let report = NO_CHANGE;
  if (stored === "empty") {
    const { tables } = recordOf(model);
    const derived = createDerived(tables.flatMap((table) => derivedObjectsOf(table, server)));
    for (const statement of [KEYS_TABLE, ...FEED_TABLES, ...tables.map(createTable), ...derived])
      connection.defer(statement);
    report = {
      steps: tables.filter(({ type }) => type).map((table) => `Add the type ${tableTitle(table)}.`),
      losses: [],
    };
  } else if (stored.model !== wanted.model) {
    const diff = diffModel(JSON.parse(stored.model) as ModelRecord, model);
    report = await change(connection, model, diff, { ...server, collation: stored.collation }, options);
  }
  if (!same(stored, wanted)) for (const statement of writeRecord(wanted)) await connection.run(statement);
  return report;
}

async function change(
  connection: PostgresConnection,
  model: Model,
  diff: Diff,
  server: ServerInfo,
  { dryRun, allowDataLoss }: MigrateOptions,
): Promise<MigrationReport> {
  const described = describeDiff(diff);
  const steps = described.length > 0 ? described : ["Record the schema's new details. No value changes."];
  const refuse = (obstacles: Parameters<typeof migrationRefused>[0]): void => {
    if (obstacles.length > 0) throw migrationRefused(obstacles, dryRun ? steps : []);
  };

  refuse(findClashes(await readCatalog(connection), diff));
  // Other programs may go on reading, but what they wrote now would be missed.
  const oldTables = diff.before.tables.map(({ name }) => nameOf(name));
  if (!dryRun && oldTables.length > 0)
    connection.defer(sql`lock table ${joined(oldTables)} in exclusive mode`);

  const conversions = new Conversions(connection);
  await conversions.survey(diff);
  if (conversions.obstacles.some(({ kind }) => kind === "violation"))
    refuse(conversions.obstacles.filter(({ kind }) => kind === "violation" || !allowDataLoss));

  const rows = new PostgresRows(diff, postgresDialect(model, server.collation), conversions);
  const lost = [...(await findLosses(connection, diff, rows)), ...conversions.obstacles];
  refuse([...(allowDataLoss ? [] : lost), ...(await findViolations(connection, model, diff, rows))]);

  const losses = lost.map(({ cause }) => cause);
  if (dryRun) return { steps, losses };
  const { statements, rewritten } = planAlterations(
    diff,
    rows,
    (column) => conversions.changes(column),
    server,
  );
  const backup = losses.length > 0 ? await backUp(connection, rewritten) : undefined;
  // A check that waits for the commit would keep its table from being altered.
  connection.defer(sql`set constraints all immediate`);
  const switches = await triggerSwitches(connection, diff, rewritten);
  for (const statement of [...switches.off, ...statements, ...switches.on]) await connection.run(statement);
  return { steps, losses, backup };
}

/** Copies the tables that are about to lose something, and says where to. */
async function backUp(connection: PostgresConnection, tables: readonly TableRecord[]): Promise<string> {
  const prefix = `_sdlite_backup_${new Date().toISOString().replace(/\D/g, "")}_`;
  for (const name of ["_sdlite", ...tables.map((table) => table.name)])
    await connection.run(sql`create table ${nameOf(prefix + name)} as table ${nameOf(name)}`);
  return `the tables ${prefix}*, for those that changed`;
}

async function triggerSwitches(
  connection: PostgresConnection,
  { tables }: Diff,
  rewritten: readonly TableRecord[],
): Promise<{ off: Sql[]; on: Sql[] }> {
  const triggers = ((await connection.rows(TRIGGERS)) as [string, string][]).flatMap(([table, name]) => {
    const owner = tables.find(
      ({ before }) => before && rewritten.includes(before) && fittedName(before.name) === table,
    );
    return owner && name !== KEEP_KEYS ? [{ owner, name: identifier(name) }] : [];
  });
  return {
    off: triggers.map(
      ({ owner, name }) => sql`alter table ${nameOf(owner.before!.name)} disable trigger ${name}`,
    ),
    on: triggers.map(
      ({ owner, name }) => sql`alter table ${nameOf(owner.after.name)} enable trigger ${name}`,
    ),
  };
}

/** Whoever migrates may see PostgreSQL's own words, which a caller of the API may not. */
function asRefusal(error: unknown): unknown {
  const cause = (error as Error).cause ?? error;
  if (error instanceof Disconnected || !(cause instanceof pg.DatabaseError)) return error;
  const detail = cause.detail ? ` (${cause.detail.replaceAll("\n", "; ")})` : "";
  const fix =
    cause.code === "2BP01" || cause.code === "0A000" ? "Change or drop what depends on it first." : "";
  return migrationRefused([
    { kind: "violation", cause: `PostgreSQL refuses the change: ${cause.message}${detail}.`, fix },
  ]);
}
