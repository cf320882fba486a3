import { identifier, sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import type { Diff, TableDiff } from "../../migrate/diff.ts";
import { counted, fieldTitle, loss, NAMED_ROWS, violation, type Obstacle } from "../../migrate/obstacles.ts";
import type { Converter } from "./converter.ts";
import { columnsAt, label } from "./new-rows.ts";

interface Findings {
  readonly obstacles: readonly Obstacle[];
  /** The tables in which a conversion changes some value. The others only have theirs verified. */
  readonly rewritten: ReadonlySet<TableDiff>;
}

/** Runs every conversion over the values that are there, and stores nothing. */
export function surveyConversions(connection: Connection, diff: Diff, converter: Converter): Findings {
  const obstacles: Obstacle[] = [];
  const rewritten = new Set<TableDiff>();

  for (const table of diff.tables) {
    for (const { after, source } of table.columns) {
      if (!table.before || source?.kind !== "column" || !source.convert) continue;
      const failures = { count: 0, keys: [] as string[], cause: "" };
      const losses = new Map<string, number>();
      converter.witness = {
        failed(row, cause) {
          if (failures.count++ < NAMED_ROWS) failures.keys.push(row);
          failures.cause ||= cause;
        },
        lost: (part) => void losses.set(part, (losses.get(part) ?? 0) + 1),
      };

      const old = identifier(table.before.name);
      const value = sql`${old}.${identifier(source.column.name)}`;
      const row = label(columnsAt(old, table.before.key));
      const result = converter.converted(value, source.convert, source.column.storage, after.storage, row);
      if (connection.value(sql`select count(*) from ${old} where quote(${result}) <> quote(${value})`))
        rewritten.add(table);
      converter.witness = undefined;

      const title = fieldTitle(diff.after, table.after, [after.name]);
      if (failures.count > 0)
        obstacles.push(violation(`${title} cannot hold the value of`, failures, failures.cause));
      for (const [part, count] of losses)
        obstacles.push(loss(`${title} would lose ${part} in ${counted(count, "row")}.`));
    }
  }
  return { obstacles, rewritten };
}
