import { bound, sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import type { Diff } from "../../migrate/diff.ts";
import type { Obstacle } from "../../migrate/obstacles.ts";
import { schemaObjects } from "./derived-objects.ts";

/** Where another program has changed the definitions: a name that the schema wants is taken, or one that it had is gone. */
export function findClashes(connection: Connection, { before, tables }: Diff): Obstacle[] {
  const folded = (name: unknown): string => String(name).toLowerCase();
  const objects = new Map(schemaObjects(connection).map((object) => [folded(object.name), object]));
  const own = new Set(before.tables.map(({ name }) => folded(name)));
  const obstacles: Obstacle[] = [];
  const report = (cause: string, fix: string): void => void obstacles.push({ kind: "violation", cause, fix });
  const taken = (what: string): void =>
    report(
      `The schema needs the name of ${what}, which it did not make.`,
      "Rename that, or choose another with @db(name:).",
    );
  const gone = (what: string): void =>
    report(`${what} has been dropped or renamed by another program.`, "Put it back, or restore a backup.");

  for (const old of before.tables) {
    const names = new Set(
      connection.rows(sql`select name from pragma_table_xinfo(${bound(old.name)})`).map(folded),
    );
    if (names.size === 0) {
      gone(`The table ${old.name}`);
      continue;
    }
    for (const { name } of old.columns)
      if (!names.delete(folded(name))) gone(`The column ${old.name}.${name}`);
    for (const { name } of tables.find((table) => table.before === old)?.after.columns ?? [])
      if (names.has(folded(name))) taken(`the column ${old.name}.${name}`);
  }
  for (const { after } of tables) {
    const object = objects.get(folded(after.name));
    if (object && object.type !== "trigger" && !own.has(folded(after.name)))
      taken(`the ${object.type} ${object.name}`);
  }
  return obstacles;
}
