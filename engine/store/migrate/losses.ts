import { ACCOUNT_LINK } from "../../../schema/passes/accounts.ts";
import { sql, type Sql } from "../../sql/sql.ts";
import { relationTitle } from "./describe-diff.ts";
import type { Diff, TableDiff } from "./diff.ts";
import { counted, fieldRenameHint, fieldTitle, renameHint, tableTitle } from "./obstacles.ts";
import type { RelationRecord, TableRecord } from "./record.ts";
import type { NewRows } from "./new-rows.ts";

/** Something that is lost if there is any of it. */
export interface PossibleLoss {
  /** A query of how much there is. */
  readonly count: Sql;
  readonly cause: (lost: number) => string;
  readonly fix: string;
}

const BECOMES_ROWS =
  "Its objects do not become rows by themselves. Add the relation under another name, and copy them first.";

/** The rows, values and links that the new tables have no place for. */
export function lossesOf(diff: Diff, rows: NewRows): PossibleLoss[] {
  const { dialect } = rows;
  const count = (from: Sql): Sql => sql`(select count(*) from ${from})`;
  const losses: PossibleLoss[] = [];
  function report(lost: Sql, cause: PossibleLoss["cause"], fix: string): void {
    losses.push({ count: sql`select ${lost}`, cause, fix });
  }

  const droppedTypes = diff.droppedTables.filter(({ type }) => type);
  for (const table of droppedTypes) {
    report(
      count(dialect.table(table.name)),
      (lost) => `${tableTitle(table)} is removed, and holds ${counted(lost, "row")}.`,
      typeRenameHint(diff, table),
    );
  }

  for (const table of diff.tables) {
    for (const column of table.dropped.filter(({ field, computed }) => field && !computed)) {
      const value = dialect.name(column.name);
      const held = column.field!.list ? sql`cast(${value} as text) <> '[]'` : sql`${value} is not null`;
      const rowsHolding = count(sql`${dialect.table(table.before!.name)} where ${held}`);
      if (column.field!.name === ACCOUNT_LINK) {
        report(
          rowsHolding,
          (lost) =>
            `${tableTitle(table.before!)} loses @accounts, and with it the passwords and all other ways in of ${counted(lost, "account")}.`,
          "",
        );
        continue;
      }
      const revived = column.name === table.before!.deletedAt ? ", which would no longer be deleted" : "";
      report(
        rowsHolding,
        (lost) =>
          `${tableTitle(table.before!)}.${column.field!.name} is removed, and holds a value in ${counted(lost, "row")}${revived}.`,
        column.field!.kind === "embedded" && relationsOf(diff, table).includes(column.field!.name)
          ? BECOMES_ROWS
          : fieldRenameHint(table, column),
      );
    }
    if (table.rekeyed) {
      const revision = dialect.name("#revision");
      report(
        count(
          sql`${dialect.table(table.before!.name)} as ${revision} where ${rows.isOrphan(table, revision)}`,
        ),
        (lost) =>
          `${table.after.historyOf} gets another key, which leaves no place for ${counted(lost, "revision")} of rows that were deleted.`,
        "",
      );
    }
    for (const { after, source } of table.columns) {
      if (source?.kind !== "partner" || source.part > 0) continue;
      const unfilled: TableDiff = { ...table, columns: [{ after, source }] };
      const kept = sql`${rows.stored(unfilled)} as kept where ${dialect.name(after.name)} is not null`;
      report(
        sql`${count(sql`${rows.pairs(source.pairs)} as pairs`)} - ${count(kept)}`,
        (lost) =>
          `${fieldTitle(diff.after, table.after, [after.name])} becomes ${source.exclusive ? "one-to-one" : "to-one"}, which leaves no place for ${counted(lost, "link")}.`,
        "Disconnect them first, or the link with the lowest key stays.",
      );
    }
  }

  for (const relation of diff.droppedRelations) {
    if (droppedTypes.some(({ name }) => name === relation.table)) continue;
    report(
      count(sql`${rows.pairs({ relation, sides: relation.sides })} as pairs`),
      (lost) => `The relation ${relationTitle(relation)} is removed, and holds ${counted(lost, "link")}.`,
      relationRenameHint(diff, relation),
    );
  }
  return losses;
}

/** The names of a new table's relation fields. */
function relationsOf({ after }: Diff, table: TableDiff): string[] {
  const sides = after.relations.flatMap((relation) => relation.sides);
  return sides.flatMap(({ type, field }) => (field && type === table.after.type?.name ? [field.name] : []));
}

function typeRenameHint({ tables }: Diff, old: TableRecord): string {
  const shared = ({ after }: TableDiff): number =>
    after.columns.filter(({ name }) => old.columns.some((column) => column.name === name)).length;
  const [likely] = tables
    .filter(
      (table) =>
        !table.before && table.after.type && !old.historyOf && shared(table) * 2 >= old.columns.length,
    )
    .sort((a, b) => shared(b) - shared(a));
  return renameHint(old.type!.name, likely?.after.type!.name);
}

function relationRenameHint({ after, relations }: Diff, { sides }: RelationRecord): string {
  for (const added of after.relations.filter((relation) => !relations.has(relation))) {
    for (const [near, far] of [added.sides, added.sides.toReversed()]) {
      const old = sides.find(
        (side, at) => side.field && side.type === near!.type && sides[1 - at]!.type === far!.type,
      );
      if (old && near!.field) return renameHint(old.field!.name, near!.field.name);
    }
  }
  return "";
}
