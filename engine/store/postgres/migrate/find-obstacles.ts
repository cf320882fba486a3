import type { Model } from "../../../../schema/model.ts";
import type { Diff } from "../../migrate/diff.ts";
import { lossesOf } from "../../migrate/losses.ts";
import type { NewRows } from "../../migrate/new-rows.ts";
import { loss, type Obstacle } from "../../migrate/obstacles.ts";
import { overlapChecks } from "../../migrate/overlap-checks.ts";
import { culpritsOf, rowChecksOf, verdict, type RowCheck } from "../../migrate/row-checks.ts";
import { fittedName } from "../dialect/names.ts";
import type { Session } from "../../store.ts";
import { columnOf, type Catalog } from "../adopt/tables.ts";

/** Where another program has changed the definitions: a name that the schema wants is taken, or one that it had is gone. */
export function findClashes(catalog: Catalog, { before, tables }: Diff): Obstacle[] {
  const taken = (what: string): Obstacle => ({
    kind: "violation",
    cause: `The schema needs the name of ${what}, which it did not make.`,
    fix: "Rename that, or choose another with @db(name:).",
  });
  const gone = (what: string): Obstacle => ({
    kind: "violation",
    cause: `${what} has been dropped or renamed by another program.`,
    fix: "Put it back, or restore a backup.",
  });

  const inOldTables = before.tables.flatMap((old) => {
    const actual = catalog.get(fittedName(old.name));
    if (!actual) return [gone(`The table ${old.name}`)];
    const own = old.columns.map(({ name }) => name);
    const wanted = tables.find((table) => table.before === old)?.after.columns.map(({ name }) => name) ?? [];
    return [
      ...own.filter((name) => !columnOf(actual, name)).map((name) => gone(`The column ${old.name}.${name}`)),
      ...wanted
        .filter((name) => !own.includes(name) && columnOf(actual, name))
        .map((name) => taken(`the column ${old.name}.${name}`)),
    ];
  });
  const newNames = tables
    .map(({ after }) => after.name)
    .filter((name) => !before.tables.some((old) => old.name === name));
  return [
    ...inOldTables,
    ...newNames.filter((name) => catalog.has(fittedName(name))).map((name) => taken(`the table ${name}`)),
  ];
}

export async function findLosses(session: Session, diff: Diff, rows: NewRows): Promise<Obstacle[]> {
  const found: Obstacle[] = [];
  for (const { count, cause, fix } of lossesOf(diff, rows)) {
    const lost = (await session.value(count)) as number;
    if (lost > 0) found.push(loss(cause(lost), fix));
  }
  return found;
}

export function findViolations(
  session: Session,
  model: Model,
  diff: Diff,
  rows: NewRows,
): Promise<Obstacle[]> {
  return runChecks(session, [...rowChecksOf(diff, rows), ...overlapChecks(model, diff, rows)]);
}

export async function runChecks(session: Session, checks: readonly RowCheck[]): Promise<Obstacle[]> {
  const found: Obstacle[] = [];
  for (const trial of checks) found.push(...verdict(trial, await session.rows(culpritsOf(trial))));
  return found;
}
