import { joined, sql, tuple, type Sql } from "../../sql/sql.ts";
import { isReference, type Diff, type TableDiff } from "./diff.ts";
import { ROW, type NewRows } from "./new-rows.ts";
import { columnNamed, type RelationRecord } from "./record.ts";
import { oldNames, present, type RowCheck } from "./row-checks.ts";

/** A relation, and which of its sides a field is on. */
type End = readonly [relation: RelationRecord, at: number];

/**
 * Required to-ones that a required column does not vouch for: the far side of a one-to-one, those with several
 * targets, and those whose partner may be soft-deleted.
 */
export function partnerChecks(diff: Diff, rows: NewRows): RowCheck[] {
  const { dialect } = rows;
  const tableOf = (type: string): TableDiff => diff.tables.find(({ after }) => after.type?.name === type)!;
  const partnerOf = ([{ sides }, at]: End): TableDiff => tableOf(sides[1 - at]!.type);
  const live = ({ after }: TableDiff): Sql[] =>
    after.deletedAt ? [sql`${dialect.name(after.deletedAt)} is null`] : [];

  function lacksPartner(end: End, own: TableDiff): Sql {
    const [{ sides }, at] = end;
    const partner = partnerOf(end);
    const held = sides[1].columns;
    const [near, far] = at === 0 ? [held, partner.after.key] : [own.after.key, held];
    const found = joined([present(far, dialect), ...live(partner)], sql` and `);
    return sql`(${tuple(near.map(dialect.name))} in (select ${joined(far.map(dialect.name))} from ${rows.all(partner.after.name)} as partners where ${found})) is not true`;
  }

  return [...requiredEnds(diff)].flatMap(([name, ends]): RowCheck[] => {
    const [first, firstAt] = ends[0]!;
    const own = tableOf(first.sides[firstAt]!.type);
    const lostTarget = diff.droppedRelations.some(({ table }) => table === own.before?.name);
    const wasRequired =
      !lostTarget &&
      ends.some(([relation, at]) => diff.relations.get(relation)?.sides[at]!.required) &&
      [own, ...ends.map(partnerOf)].every(deletesTheSameRows);
    const mayBeDeleted = ends.some((end) => partnerOf(end).after.deletedAt);
    const hasRequiredColumn = firstAt === 0 && columnNamed(own.after, first.sides[1].columns[0]!).required;
    if (!(own.before ?? own.pairs) || wasRequired || (hasRequiredColumn && !mayBeDeleted)) return [];

    const conditions = [...ends.map((end) => lacksPartner(end, own)), ...live(own)];
    // An empty column has a check of its own.
    if (hasRequiredColumn) conditions.push(present(first.sides[1].columns, dialect));
    return [
      {
        culprits: sql`select ${ROW} from ${rows.all(own.after.name)} as own where ${joined(conditions, sql` and `)}`,
        cause: `${name} is required, but would ${hasRequiredColumn ? "point at a deleted row" : "be empty"} in`,
        fix: hasRequiredColumn
          ? "Restore that row, or reconnect or delete these, first."
          : "Make it optional, connect those rows, and then require it.",
      },
    ];
  });
}

/** By `Type.field`. A field of an interface or a union has an end for each member. */
function requiredEnds({ after }: Diff): Map<string, End[]> {
  const ends = new Map<string, End[]>();
  for (const relation of after.relations.filter(isReference)) {
    for (const [at, side] of relation.sides.entries()) {
      const name = `${side.type}.${side.field?.name}`;
      if (side.required) ends.set(name, [...(ends.get(name) ?? []), [relation, at]]);
    }
  }
  return ends;
}

function deletesTheSameRows(table: TableDiff): boolean {
  const { before, after } = table;
  return (after.deletedAt && (oldNames(table, [after.deletedAt])[0] ?? undefined)) === before?.deletedAt;
}
