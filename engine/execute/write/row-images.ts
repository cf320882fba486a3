import type { Column, Model, StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { idsOf } from "../../base/id-of.ts";
import { memoize } from "../../base/memoize.ts";
import { given } from "../../plan/bindings.ts";
import { valuesOf } from "../../plan/outputs.ts";
import { selectWhere } from "../../sql/select-where.ts";
import type { RowImage, Write } from "../../store/feed.ts";
import type { Make, UnitOfWork } from "../context/unit-of-work.ts";
import { keysWhere } from "./lookups.ts";

/** A statement that writes more rows counts as a write to the whole table. */
const MAX_ROWS = 200;
/** A longer text is left out of an image, so that notices stay small. */
const MAX_TEXT = 200;

interface TableColumns {
  /** Those that an image has. */
  readonly imaged: readonly Column[];
  /** The computed ones that it lacks, which any update may change. */
  readonly unseen: readonly Column[];
}

const tablesOf = memoize((model: Model): ReadonlyMap<string, TableColumns> => {
  const tables = new Map<string, TableColumns>();
  for (const link of model.relations)
    if (link.kind === "link")
      tables.set(link.table, { imaged: link.sides.flatMap(({ columns }) => columns), unseen: [] });

  for (const { table, columns, fields } of model.types.values()) {
    const secret = [...fields.values()].flatMap((field) =>
      field.kind === "value" && field.password ? [field.column] : [],
    );
    const imaged = columns.filter(
      (column) => column.storage !== "json" && column.storage !== "blob" && !secret.includes(column),
    );
    tables.set(table, { imaged, unseen: columns.filter((each) => each.computed && !imaged.includes(each)) });
  }
  return tables;
});

/** The values of some rows' imaged columns. Undefined where they are not wanted, or too many. */
type Snapshot = readonly (readonly unknown[])[] | undefined;

/** The rows whose columns hold one of some tuples, as they are now. Ask only if the unit `isFollowed`. */
export async function snapshotOf(
  unit: UnitOfWork,
  table: string,
  columns: readonly Column[],
  tuples: readonly RowKey[],
): Promise<Snapshot> {
  if (tuples.length > MAX_ROWS) return undefined;
  return parsed(await unit.statement("rows", ...imagesStatement(unit, table, columns), [tuples]));
}

/** The same, for a caller who will not look at it before a later statement has been answered. */
export async function snapshotLater(
  unit: UnitOfWork,
  table: string,
  columns: readonly Column[],
  tuples: readonly RowKey[],
): Promise<(() => Snapshot) | undefined> {
  if (tuples.length > MAX_ROWS) return undefined;
  const rows = await unit.rowsLater(...imagesStatement(unit, table, columns), [tuples]);
  return () => parsed(rows());
}

function imagesStatement(unit: UnitOfWork, table: string, columns: readonly Column[]): [string, Make] {
  const make: Make = (_, dialect) =>
    selectWhere(
      dialect,
      table,
      { kind: "among", columns, tuples: given(0) },
      valuesOf(columnsOf(unit, table).imaged),
      MAX_ROWS + 1,
    );
  return [`images ${idsOf(columns)}`, make];
}

function parsed(rows: readonly unknown[][]): Snapshot {
  return rows.length > MAX_ROWS ? undefined : rows.map(([text]) => JSON.parse(text as string) as unknown[]);
}

/** The write that has just added these rows, or is about to remove them. Undefined where nobody follows the table. */
export function writeOfRows(
  unit: UnitOfWork,
  table: string,
  columns: readonly Column[],
  tuples: readonly RowKey[],
): Promise<Write> | undefined {
  if (!unit.isFollowed(table)) return undefined;
  return snapshotOf(unit, table, columns, tuples).then((rows) => writeOf(unit, table, rows));
}

/**
 * The engine does cascades itself, but in a cycle of references, or after a hook's write, the database may get to a
 * row first. Any table that it could then reach counts as written.
 */
export async function noteActionsOfDatabase(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
): Promise<void> {
  const reached = new Set<StoredType>();
  for (const { from, columns } of actingOnDelete(type))
    if ((await keysWhere(unit, from, columns, keys, "all", [])).length > 0) reached.add(from);
  for (const each of reached) {
    for (const { table } of [each, ...each.links]) unit.changes.wrote(table);
    for (const { from } of actingOnDelete(each)) reached.add(from);
  }
}

function actingOnDelete({ referrers }: StoredType): { from: StoredType; columns: readonly Column[] }[] {
  return referrers.flatMap(({ from, columns, constrained, onDelete }) =>
    from.kind === "stored" && constrained && (onDelete === "CASCADE" || onDelete === "SET_NULL")
      ? [{ from, columns }]
      : [],
  );
}

export function imagedColumns(unit: UnitOfWork, table: string): readonly Column[] {
  return columnsOf(unit, table).imaged;
}

export function writeOf(unit: UnitOfWork, table: string, rows: Snapshot): Write {
  return { table, rows: rows?.map((row) => imageOf(columnsOf(unit, table).imaged, row)) };
}

/** The write that set some columns. Of one row, only the values that differ count as changed. */
export function writeOfUpdate(
  unit: UnitOfWork,
  table: string,
  assigned: readonly Column[],
  [before, after]: readonly [Snapshot, Snapshot],
): Write {
  const { imaged, unseen } = columnsOf(unit, table);
  const differing =
    before?.length === 1 && after?.length === 1
      ? imaged.filter((_, index) => before[0]![index] !== after[0]![index])
      : imaged.filter((column) => column.computed || assigned.some(({ name }) => name === column.name));
  const columns = [...differing, ...unseen, ...assigned.filter((column) => !imaged.includes(column))];
  return {
    ...writeOf(unit, table, before && after && [...before, ...after]),
    columns: columns.map(({ name }) => name),
  };
}

function columnsOf({ execution }: UnitOfWork, table: string): TableColumns {
  return tablesOf(execution.runtime.model).get(table)!;
}

function imageOf(columns: readonly Column[], values: readonly unknown[]): RowImage {
  const image: Record<string, unknown> = {};
  for (const [index, value] of values.entries())
    if (typeof value !== "string" || value.length <= MAX_TEXT) image[columns[index]!.name] = value;
  return image;
}
