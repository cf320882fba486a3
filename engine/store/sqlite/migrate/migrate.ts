import type { Model } from "../../../../schema/model.ts";
import { EngineError } from "../../../base/engine-error.ts";
import type { Connection } from "../driver/connection.ts";
import { Violation } from "../../store.ts";
import { describeDiff } from "../../migrate/describe-diff.ts";
import { diffModel, type Diff, type TableDiff } from "../../migrate/diff.ts";
import { lossesOf } from "../../migrate/losses.ts";
import {
  migrationRefused,
  tableTitle,
  type MigrationReport,
  type Obstacle,
} from "../../migrate/obstacles.ts";
import { overlapChecks } from "../../migrate/overlap-checks.ts";
import { recordOf } from "../../migrate/record-model.ts";
import { same } from "../../migrate/record.ts";
import { rowChecksOf } from "../../migrate/row-checks.ts";
import { applyDiff, createTables } from "./apply.ts";
import { checkExpressions } from "./check-expressions.ts";
import { Converter } from "./converter.ts";
import { findClashes } from "./find-clashes.ts";
import { SqliteRows } from "./new-rows.ts";
import { countLosses, runChecks } from "./run-trials.ts";
import { provenanceOf, recordedModel, textsOf, writeRecord } from "./stored-record.ts";
import { surveyConversions, type Survey } from "./survey.ts";
import { redefine } from "./transaction.ts";

export interface MigrateOptions {
  /** `plan` and `read` write nothing. `read` also refuses unless the tables can be read as they are. */
  readonly mode: "apply" | "plan" | "read";
  /** Allows losses. It is called before the first write, with other writers locked out, and gives the backup's path. */
  readonly backUp?: (() => string) | undefined;
}

/** Brings a database that is empty, or that the engine made, to a model: wholly, or not at all. */
export function migrate(connection: Connection, model: Model, options: MigrateOptions): MigrationReport {
  checkExpressions(connection, model);
  const applies = options.mode === "apply";
  return redefine(connection, applies ? "write" : "read", () => {
    const [stored, wanted] = [provenanceOf(connection), textsOf(model)];
    if (stored.kind === "adopted")
      throw new EngineError(
        "UNAVAILABLE",
        "Another program created tables in the database meanwhile. Try again.",
      );

    let report: MigrationReport = { steps: [], losses: [] };
    if (stored.kind === "empty") {
      const { tables } = recordOf(model);
      if (applies) createTables(connection, recordOf(model));
      report = {
        steps: tables.filter(({ type }) => type).map((table) => `Add the type ${tableTitle(table)}.`),
        losses: [],
      };
    } else if (stored.model !== wanted.model) {
      report = change(connection, model, diffModel(recordedModel(stored), model), options);
    }
    if (applies && !same(stored, wanted)) writeRecord(connection, wanted);
    return report;
  });
}

function change(
  connection: Connection,
  model: Model,
  diff: Diff,
  { mode, backUp }: MigrateOptions,
): MigrationReport {
  const converter = new Converter(connection);
  try {
    const described = describeDiff(diff);
    const steps = described.length > 0 ? described : ["Record the schema's new details. No value changes."];
    const { obstacles, rewritten } = findObstacles(connection, model, diff, converter);
    if (obstacles.some(({ kind }) => kind === "violation" || !backUp))
      throw migrationRefused(
        obstacles.filter(({ kind }) => kind === "violation" || !backUp),
        mode === "plan" ? steps : [],
      );
    if (mode === "read" && diff.tables.some((table) => rewritten.has(table) || !isReadable(table))) {
      throw new EngineError(
        "UNAVAILABLE",
        [
          "The database needs a migration, which --read-only rules out. Run the migrate command first:",
          ...steps,
        ].join("\n  - "),
      );
    }

    const losses = obstacles.map(({ cause }) => cause);
    if (mode !== "apply") return { steps, losses };
    const backup = losses.length > 0 ? backUp!() : undefined;
    applyDiff(connection, diff, converter, rewritten);
    return { steps, losses, backup };
  } catch (error) {
    if (!(error instanceof Violation) && (error as { code?: unknown }).code !== "SQLITE_ERROR") throw error;
    const cause =
      error instanceof Violation
        ? `${error.message} (${error.names.join(", ")})`
        : `${(error as Error).message}.`;
    throw migrationRefused([
      {
        kind: "violation",
        cause: `SQLite refuses the rows: ${cause}`,
        fix: "Mend them, or the schema's sql.",
      },
    ]);
  } finally {
    converter.release();
  }
}

/** Each stage needs the one before it to have found the tables, and the values, fit to read. */
function findObstacles(connection: Connection, model: Model, diff: Diff, converter: Converter): Survey {
  const clashes = findClashes(connection, diff);
  if (clashes.length > 0) return { obstacles: clashes, rewritten: new Set() };

  const survey = surveyConversions(connection, diff, converter);
  if (survey.obstacles.some(({ kind }) => kind === "violation")) return survey;

  const rows = new SqliteRows(diff, converter);
  const obstacles: Obstacle[] = [
    ...countLosses(connection, lossesOf(diff, rows)),
    ...survey.obstacles,
    ...runChecks(connection, [...rowChecksOf(diff, rows), ...overlapChecks(model, diff, rows)]),
  ];
  return { ...survey, obstacles };
}

function isReadable({ before, after, columns }: TableDiff): boolean {
  return (
    before?.name === after.name &&
    same(before.searched, after.searched) &&
    columns.every(({ after: column, source, fill }) =>
      source?.kind === "column"
        ? source.column.name === column.name && (fill === undefined || source.column.required)
        : before.columns.some((old) => old.computed && same(old, column)),
    )
  );
}
