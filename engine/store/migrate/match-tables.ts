import { matchNames, matchRest, sameName } from "./match-names.ts";
import type { ColumnRecord, ModelRecord, TableRecord } from "./record.ts";

/** The tables of types. Those of links follow their relations. */
export function matchTables(before: ModelRecord, after: ModelRecord): Map<TableRecord, TableRecord> {
  const [old, own] = [before, after].map(({ tables }) => tables.filter(({ type }) => type)) as [
    TableRecord[],
    TableRecord[],
  ];
  const matches = matchNames(old, own, ({ type, historyOf }) => (historyOf ? undefined : type));
  matchRest(matches, old, own, (a, b) => !a.historyOf && !b.historyOf && sameName(a.name, b.name));
  const oldTypes = new Map([...matches].map(([table, was]) => [table.type!.name, was.type!.name]));
  matchRest(
    matches,
    old,
    own,
    (a, b) => Boolean(a.historyOf) && a.historyOf === oldTypes.get(b.historyOf ?? ""),
  );
  return matches;
}

/** The columns of value fields, and of their files' bytes. */
export function matchColumns(
  before: TableRecord | undefined,
  after: TableRecord,
): Map<ColumnRecord, ColumnRecord> {
  const old = before?.columns ?? [];
  const matches = matchNames(old, after.columns, ({ field }) => field);
  matchRest(matches, old, after.columns, (a, b) => Boolean(a.field && b.field) && sameName(a.name, b.name));
  const oldFields = new Map([...matches].map(([column, was]) => [column.field!.name, was.field!.name]));
  matchRest(
    matches,
    old,
    after.columns,
    (a, b) => Boolean(a.bytesOf) && a.bytesOf === oldFields.get(b.bytesOf ?? ""),
  );
  // What a field computes is not what it stored, so those values count as dropped.
  for (const column of after.columns)
    if (column.computed && !matches.get(column)?.computed) matches.delete(column);
  return matches;
}
