import type { Dialect } from "../../sql/dialect.ts";
import { joined, literal, nothing, sql, tuple, type Sql } from "../../sql/sql.ts";
import { type Diff, type TableDiff } from "./diff.ts";
import { fieldTitle, NAMED_ROWS, tableTitle, violation, type Obstacle } from "./obstacles.ts";
import { columnNamed, same, type TableRecord, type UniqueRecord } from "./record.ts";
import { ROW, type NewRows } from "./new-rows.ts";
import { canonicalUuid } from "../../sql/canonical.ts";
import { formIn } from "./canonical-indexes.ts";

/** A rule that the rows have not been held to so far. */
export interface RowCheck {
  /** A query of the rows that break it, each by its key in the column `ROW`. */
  readonly culprits: Sql;
  /** The start of a sentence, which the count of rows ends. */
  readonly cause: string;
  readonly fix: string;
}

const MEND = "Change or delete those rows first.";

/** A query of the first few culprits, each with the count of all. */
export function culpritsOf({ culprits }: RowCheck): Sql {
  return sql`select ${ROW}, count(*) over () from (${culprits}) as culprits limit ${literal(NAMED_ROWS)}`;
}

/** `found` is what `culpritsOf` gave. */
export function verdict({ cause, fix }: RowCheck, found: readonly unknown[][]): Obstacle[] {
  const keys = found.map(([key]) => String(key));
  return found.length > 0 ? [violation(cause, { count: found[0]![1] as number, keys }, fix)] : [];
}

/** The rules of the new model that the rows could break: required fields, uniqueness, references and checks. */
export function rowChecksOf(diff: Diff, rows: NewRows): RowCheck[] {
  const filled = diff.tables.filter(({ before, pairs }) => before ?? pairs);
  return filled.flatMap((table) => tableChecks(diff, table, rows));
}

/** The rows that share their values with another. `rows` has the column `ROW`. */
export function uniqueCheck(
  title: string,
  table: TableRecord,
  rows: Sql,
  unique: UniqueRecord,
  liveOnly: boolean,
  dialect: Dialect,
): RowCheck {
  const forms = unique.columns.map((name) => {
    const { storage } = columnNamed(table, name);
    const value =
      unique.ignoreCase && storage === "text" ? dialect.folded(dialect.name(name)) : dialect.name(name);
    return dialect.comparable(formIn(table, name) === "uuid" ? canonicalUuid(value) : value, storage);
  });
  const live = liveOnly && table.deletedAt ? sql` and ${dialect.name(table.deletedAt)} is null` : nothing;
  return {
    culprits: sql`select ${ROW} from (select ${ROW}, count(*) over (partition by ${joined(forms)}) as twins
      from ${rows} as own where ${present(unique.columns, dialect)}${live}) as counted where twins > 1`,
    cause: `${title} must be unique, but has a repeated value in`,
    fix: MEND,
  };
}

function tableChecks(diff: Diff, table: TableDiff, rows: NewRows): RowCheck[] {
  const { before, after } = table;
  const { dialect } = rows;
  const title = (columns: readonly string[]): string => fieldTitle(diff.after, after, columns);
  const where = (condition: Sql): Sql =>
    sql`select ${ROW} from ${rows.all(after.name)} as ${dialect.name(after.name)} where ${condition}`;
  const checks: RowCheck[] = [];

  for (const { after: column, source, fill } of table.columns) {
    const held = source?.kind === "column" && source.column.required && !source.convert;
    if (!column.required || column.bytesOf || held || fill !== undefined) continue;
    if (column.computed && before?.columns.some((old) => same(old, column))) continue;
    checks.push({
      culprits: where(sql`${dialect.name(column.name)} is null`),
      cause: `${title([column.name])} is required, but would be empty in`,
      fix: "Give it a @migrationValue or a @default, or make it optional.",
    });
  }

  const key = { columns: after.key, ignoreCase: false };
  for (const unique of [key, ...after.uniques]) {
    const old = { ...unique, columns: oldNames(table, unique.columns) };
    const covered =
      unique !== key &&
      (!before?.deletedAt || same(oldNames(table, [after.deletedAt ?? ""]), [before.deletedAt]));
    if (before && same(old.columns, before.key) && !unique.ignoreCase) continue;
    if (covered && before?.uniques.some((each) => same(each, old))) continue;
    checks.push(
      uniqueCheck(title(unique.columns), after, rows.all(after.name), unique, unique !== key, dialect),
    );
  }

  for (const { columns, table: name, key: targetKey } of after.foreignKeys) {
    const target = diff.tables.find((each) => each.after.name === name)!;
    const old = oldNames(table, columns);
    if (
      before?.foreignKeys.some(
        (each) =>
          each.table === target.before?.name &&
          same(each.columns, old) &&
          same(each.key, oldNames(target, targetKey)),
      )
    )
      continue;
    checks.push({
      culprits: where(
        sql`${present(columns, dialect)} and ${tuple(columns.map(dialect.name))} not in (select ${joined(targetKey.map(dialect.name))} from ${rows.all(name)} as targets)`,
      ),
      cause: `${title(columns)} would point at a ${tableTitle(target.after)} that is not there in`,
      fix: MEND,
    });
  }

  const untouched = before && isUntouched(table);
  for (const check of after.checks.filter(({ validate }) => validate)) {
    if (before?.checks.some((old) => same(old, check)) && (untouched || !rows.isLasting(check))) continue;
    checks.push({
      culprits: where(sql`not ${rows.check(after, check)}`),
      cause: `The check "${check.name}" of ${tableTitle(after)} fails for`,
      fix: "Change those rows first, or spare them with validate: false.",
    });
  }
  return checks;
}

/** Whether a table keeps its columns and all their values. */
function isUntouched(table: TableDiff): boolean {
  const stored = table.after.columns.filter(({ computed }) => !computed).map(({ name }) => name);
  return same(table.before?.columns, table.after.columns) && same(oldNames(table, stored), stored);
}

/** The old column of each of these, or null where its values are not simply that column's. */
export function oldNames({ columns }: TableDiff, names: readonly string[]): (string | null)[] {
  return names.map((name) => {
    const { source, fill } = columns.find(({ after }) => after.name === name) ?? {};
    const plain =
      source?.kind === "column" && !source.convert && (fill === undefined || source.column.required);
    return plain ? source.column.name : null;
  });
}

export function present(columns: readonly string[], dialect: Dialect): Sql {
  return joined(
    columns.map((name) => sql`${dialect.name(name)} is not null`),
    sql` and `,
  );
}
