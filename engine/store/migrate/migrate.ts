import type { Model } from "../../../schema/model.ts";
import { unavailable } from "../../base/engine-error.ts";
import type { MigrationReport } from "../database.ts";
import { clearCredentials } from "./clear-credentials.ts";
import { describeDiff } from "./describe-diff.ts";
import { diffModel, type Diff, type TableDiff } from "./diff.ts";
import { findClashes } from "./find-clashes.ts";
import { findLoops } from "./find-loops.ts";
import { lossesOf } from "./losses.ts";
import type { MigrationMode, Migrator } from "./migrator.ts";
import { migrationRefused, tableTitle, type Obstacle } from "./obstacles.ts";
import { overlapChecks } from "./overlap-checks.ts";
import { recordOf } from "./record-model.ts";
import { same } from "./record.ts";
import { rowChecksOf } from "./row-checks.ts";
import { countLosses, runChecks } from "./run-checks.ts";
import { recordedModel, storedRecordOf } from "./stored-record.ts";
import { findInferredPairs } from "./inferred-pairs.ts";
import { partnerChecks } from "./partner-checks.ts";

export interface MigrateOptions {
  readonly mode: MigrationMode;
  readonly allowDataLoss?: boolean | undefined;
  /** Adds what another program's database lacks, and gives the steps. Only the migrate command does that. */
  readonly extend?: () => Promise<string[]>;
}

/** Brings a database to a model: wholly, or not at all. */
export async function migrate(
  migrator: Migrator,
  model: Model,
  options: MigrateOptions,
): Promise<MigrationReport> {
  await migrator.checkExpressions(model);
  return migrator.transact(options.mode, async () => {
    const stored = await migrator.readRecord();
    if (stored.kind === "adopted") {
      if (options.extend) return { steps: await options.extend(), losses: [] };
      throw unavailable("Another program created tables in the database meanwhile. Try again.");
    }

    const wanted = storedRecordOf(model);
    let report: MigrationReport = { steps: [], losses: [] };
    if (stored.kind === "empty") report = await create(migrator, model, options.mode);
    else if (stored.model !== wanted.model)
      report = await change(migrator, model, diffModel(recordedModel(stored), model), options);

    if (options.mode === "apply" && !same(stored, wanted)) await migrator.writeRecord(wanted);
    return report;
  });
}

async function create(migrator: Migrator, model: Model, mode: MigrationMode): Promise<MigrationReport> {
  if (mode === "read")
    throw unavailable("The database is empty, and --read-only keeps its tables from being made.");
  const record = recordOf(model);
  if (mode === "apply") await migrator.createTables(record);
  const steps = record.tables.filter(({ type }) => type).map((table) => `Add the type ${tableTitle(table)}.`);
  return { steps, losses: [] };
}

/** Each stage needs the one before it to have found the tables, and then the values, fit to read. */
async function change(
  migrator: Migrator,
  model: Model,
  diff: Diff,
  { mode, allowDataLoss }: MigrateOptions,
): Promise<MigrationReport> {
  const described = describeDiff(diff);
  const steps = described.length > 0 ? described : ["Record the schema's new details. No value changes."];
  function refuse(obstacles: readonly Obstacle[]): void {
    const standing = obstacles.filter(({ kind }) => kind === "violation" || !allowDataLoss);
    if (standing.length > 0) throw migrationRefused(standing, mode === "plan" ? steps : []);
  }
  function mustBeReadable(mustRewrite: (table: TableDiff) => boolean): void {
    if (diff.tables.every((table) => hasItsColumns(table) && !mustRewrite(table))) return;
    const heading =
      "The database needs a migration, which --read-only rules out. Run the migrate command first:";
    throw unavailable([heading, ...steps].join("\n  - "));
  }

  if (mode === "read" && !migrator.surveysReadOnly) {
    mustBeReadable(mayNeedRewriting);
    return { steps, losses: [] };
  }

  refuse(await findClashes(migrator, diff));
  for (const key of diff.movedKeys) await key.read(migrator.session, migrator.dialect(model));
  const survey = await migrator.survey(model, diff, mode);
  if (survey.obstacles.some(({ kind }) => kind === "violation")) refuse(survey.obstacles);

  const { session } = migrator;
  refuse(await findInferredPairs(session, model, diff, survey.rows));
  const lost = [...(await countLosses(session, lossesOf(diff, survey.rows))), ...survey.obstacles];
  const checks = [
    ...rowChecksOf(diff, survey.rows),
    ...partnerChecks(diff, survey.rows),
    ...overlapChecks(model, diff, survey.rows),
  ];
  refuse([
    ...lost,
    ...(await runChecks(session, checks)),
    ...(await findLoops(session, model, diff, survey.rows)),
  ]);
  if (mode === "read") mustBeReadable(survey.mustRewrite);

  const losses = lost.map(({ cause }) => cause);
  if (mode !== "apply") return { steps, losses };
  const backup = losses.length > 0 ? await survey.backUp() : undefined;
  await survey.apply();
  await clearCredentials(migrator, diff);
  return { steps, losses, backup };
}

/** Whether the old table has each of the new one's columns under the same name, with no value to fill in. */
function hasItsColumns({ before, after, columns }: TableDiff): boolean {
  return (
    before?.name === after.name &&
    columns.every(({ after: column, source, fill }) =>
      source?.kind === "column"
        ? source.column.name === column.name && (fill === undefined || source.column.required)
        : before.columns.some((old) => old.computed && same(old, column)),
    )
  );
}

/** Without a look at the rows, any conversion may change a value, and any optional column may hold a null. */
function mayNeedRewriting({ columns }: TableDiff): boolean {
  return columns.some(
    ({ after, source }) =>
      source?.kind === "column" &&
      (source.convert !== undefined || (after.required && !source.column.required)),
  );
}
