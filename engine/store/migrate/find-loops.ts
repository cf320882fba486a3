import type { Column, End, Model, RelationField, StoredType } from "../../../schema/model.ts";
import { findLoop } from "../../base/find-loop.ts";
import { joined, nothing, sql } from "../../sql/sql.ts";
import type { Session } from "../session.ts";
import type { Diff } from "./diff.ts";
import type { NewRows } from "./new-rows.ts";
import type { Obstacle } from "./obstacles.ts";

/** For each new `@acyclic`: a row that reaches itself, if any does. */
export async function findLoops(
  session: Session,
  model: Model,
  diff: Diff,
  rows: NewRows,
): Promise<Obstacle[]> {
  /** Some keys from each live row of a table, as text. */
  async function keysIn(
    table: string,
    holder: StoredType | undefined,
    ...keys: (readonly Column[])[]
  ): Promise<string[][]> {
    const { name } = rows.dialect;
    const live = holder?.deletedAt ? sql` where ${name(holder.deletedAt.column.name)} is null` : nothing;
    const texts = keys.flat().map((column) => sql`cast(${name(column.name)} as text)`);
    const found = await session.rows(sql`select ${joined(texts)} from ${rows.all(table)} as own${live}`);
    return found.map((row) =>
      keys.map(({ length }, at) => JSON.stringify(row.slice(at * length, (at + 1) * length))),
    );
  }

  async function loopedRow(type: StoredType, end: End): Promise<string | undefined> {
    const target = end.kind === "linked" ? type.key.columns : (end.relation.matches ?? type.key.columns);
    const graph = new Map((await keysIn(type.table, type, target)).map(([key]) => [key!, [] as string[]]));
    const hops = await (end.kind === "linked"
      ? keysIn(end.relation.table, end.relation.through, end.near.columns, end.far.columns)
      : keysIn(type.table, type, target, end.relation.columns));
    for (const [from, to] of hops) if (graph.has(to!)) graph.get(from!)?.push(to!);
    return findLoop(graph, [...graph.keys()]);
  }

  const obstacles: Obstacle[] = [];
  for (const { before, after } of diff.tables) {
    for (const name of after.acyclic ?? []) {
      if (!before || before.acyclic?.includes(name)) continue;
      const type = model.types.get(after.type!.name)!;
      const looped = await loopedRow(type, (type.fields.get(name) as RelationField).ends[0]!);
      if (looped === undefined) continue;
      obstacles.push({
        kind: "violation",
        cause: `${type.name}.${name} forms a loop: the row ${(JSON.parse(looped) as string[]).join(", ")} reaches itself.`,
        fix: "Disconnect a part of the loop first.",
      });
    }
  }
  return obstacles;
}
