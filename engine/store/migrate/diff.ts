import type { Model, StoredField } from "../../../schema/model.ts";
import { columnsOf } from "../../../schema/ends.ts";
import { memoize } from "../../base/memoize.ts";
import { castKey } from "./cast.ts";
import { conversionOf, fillOf, orNull, type Conversion, type ConversionContext } from "./conversion.ts";
import { sameName } from "./match-names.ts";
import { matchRelations, type Pairs } from "./match-relations.ts";
import { recordOf } from "./record-model.ts";
import {
  columnNamed,
  type ColumnRecord,
  type ModelRecord,
  type RelationRecord,
  type TableRecord,
} from "./record.ts";
import { MovedKey } from "./moved-key.ts";
import { matchColumns, matchTables } from "./match-tables.ts";

/** How the rows of a recorded model become those of a new one. It holds no SQL, and has looked at no row. */
export interface Diff {
  readonly before: ModelRecord;
  readonly after: ModelRecord;
  /** One for each table of the new model, changed or not. */
  readonly tables: readonly TableDiff[];
  /** The old relation whose pairs each new one takes over. */
  readonly relations: ReadonlyMap<RelationRecord, Pairs>;
  /** Tables of types and of links that no new table continues. A link's pairs may live on elsewhere. */
  readonly droppedTables: readonly TableRecord[];
  /** Relations whose pairs are kept nowhere. */
  readonly droppedRelations: readonly RelationRecord[];
  /** Those that embedded objects hold. They must be read before any value is converted. */
  readonly movedKeys: readonly MovedKey[];
}

export interface TableDiff {
  readonly after: TableRecord;
  /** The table that this one continues, row for row. */
  readonly before?: TableRecord | undefined;
  /** For a new table of links: the old relation whose pairs become its rows. */
  readonly pairs?: Pairs | undefined;
  readonly columns: readonly ColumnDiff[];
  /** Old columns that no new column reads. Those of a reference may live on as pairs elsewhere. */
  readonly dropped: readonly ColumnRecord[];
  /** Set on revisions whose rows get other keys. Those of deleted rows may then get none. */
  readonly rekeyed?: boolean | undefined;
}

export interface ColumnDiff {
  readonly after: ColumnRecord;
  /** Absent on a computed column, and on one that starts empty. */
  readonly source?: Source | undefined;
  /** What stands in for a null, as the API spells it. */
  readonly fill?: unknown;
}

export type Source =
  /** A column of the old row. */
  | { readonly kind: "column"; readonly column: ColumnRecord; readonly convert?: Conversion | undefined }
  /** A key that the row did not have. */
  | { readonly kind: "generated" }
  /** The column `part` of the new key of a row in `table`, whose old key the old row has in `columns`. */
  | {
      readonly kind: "key";
      readonly table: string;
      readonly part: number;
      readonly columns: readonly string[];
    }
  /** The same, of the row's first partner among the pairs. With `exclusive`, only its first row keeps a partner. */
  | {
      readonly kind: "partner";
      readonly table: string;
      readonly part: number;
      readonly pairs: Pairs;
      readonly exclusive: boolean;
    };

/** Compares a recorded model with a new one. `now` is the time that a default of "now" gives old rows. */
export function diffModel(before: ModelRecord, model: Model, now = new Date().toISOString()): Diff {
  const after = recordOf(model);
  const origins = matchTables(before, after);
  const oldTypes = new Map([...origins].map(([table, old]) => [table.type!.name, old.type!.name]));
  const oldTables = new Map([...origins].map(([table, old]) => [table.name, old.name]));
  const relations = matchRelations(before.relations, after.relations, oldTypes, oldTables);
  const tablesByType = new Map(after.tables.map((table) => [table.type?.name, table]));
  const relationsByTable = new Map(after.tables.map(({ name }) => [name, [] as RelationRecord[]]));
  for (const relation of after.relations) relationsByTable.get(relation.table)!.push(relation);
  const oldTable = (name: string): TableRecord => before.tables.find((table) => table.name === name)!;

  const linkOf = (table: TableRecord): RelationRecord | undefined =>
    relationsByTable.get(table.name)!.find((each) => !isReference(each) && relations.has(each));
  const continued = new Set(origins.values());
  for (const table of after.tables.filter(({ type }) => !type)) {
    const { relation } = relations.get(linkOf(table)!) ?? {};
    if (relation?.kind !== "link" || continued.has(oldTable(relation.table))) continue;
    origins.set(table, oldTable(relation.table));
    continued.add(oldTable(relation.table));
  }

  const context: ConversionContext = { before, now, keyConversion };
  const oldColumns = memoize((table: TableRecord) => matchColumns(origins.get(table), table));
  const carried = new Set<RelationRecord>();
  const movedKeys: MovedKey[] = [];

  function fieldOf(table: TableRecord, column: ColumnRecord): StoredField | undefined {
    const fields = [...(model.types.get(table.type?.name ?? "")?.fields.values() ?? [])];
    return (fields.find(({ name }) => name === column.field?.name) ??
      fields.find(
        (field) => field.kind === "relation" && columnsOf(field).some(({ name }) => name === column.name),
      )) as StoredField | undefined;
  }

  function sourceOf(table: TableRecord, column: ColumnRecord): Source | undefined {
    if (column.computed) return undefined;
    const old = oldColumns(table).get(column);
    const source = old ? copied(table, column, old) : (related(table, column) ?? inherited(table, column));
    const isNewKey = !source && table.generated && table.key[0] === column.name;
    return isNewKey ? { kind: "generated" } : source;
  }

  function copied(table: TableRecord, column: ColumnRecord, old: ColumnRecord): Source {
    let convert: Conversion | undefined;
    if (column.field) {
      const recorded = tablesByType.get(table.historyOf ?? "");
      const revisionNames =
        recorded &&
        new Map(
          [...oldColumns(recorded)].map(([own, was]) => [own.field?.name ?? "", was.field?.name ?? ""]),
        );
      convert = conversionOf(old.field, fieldOf(table, column)!, { ...context, revisionNames });
    } else if (old.storage !== column.storage) {
      convert = (value) => castKey(value, column.storage);
    }
    return { kind: "column", column: old, convert };
  }

  /** The source of a column that holds a key for a relation which was there before. */
  function related(table: TableRecord, column: ColumnRecord): Source | undefined {
    const origin = origins.get(table);
    for (const relation of relationsByTable.get(table.name)!) {
      const pairs = relations.get(relation);
      const at = ([1, 0] as const).find((each) => relation.sides[each].columns.includes(column.name));
      if (!pairs || at === undefined || (isReference(relation) ? at === 0 : origin?.type)) continue;
      carried.add(pairs.relation);

      const target = tablesByType.get(relation.sides[at].type)!;
      const part = relation.sides[at].columns.indexOf(column.name);
      const exclusive = relation.kind === "one-to-one" && pairs.relation.kind !== "one-to-one";
      const heldHere = isReference(pairs.relation) && pairs.sides[0] === pairs.relation.sides[0];
      if (isReference(relation) && (exclusive || !heldHere))
        return { kind: "partner", table: target.name, part, pairs, exclusive };

      const { columns } = pairs.sides[at];
      const key = keyPart(target, part);
      if (!key) return { kind: "key", table: target.name, part, columns };
      const old = columnNamed(oldTable(pairs.relation.table), columns[key.oldPart]!);
      return { kind: "column", column: old, convert: table.historyOf ? orNull(key.convert) : key.convert };
    }
    return undefined;
  }

  /** A column keeps its values when a value field becomes a relation, or the reverse, or only its name in the API changes. */
  function inherited(table: TableRecord, column: ColumnRecord): Source | undefined {
    const taken = new Set(oldColumns(table).values());
    const field = fieldOf(table, column);
    const old = origins.get(table)?.columns.find((each) => {
      if (taken.has(each) || each.bytesOf || column.bytesOf || !(each.field ?? column.field)) return false;
      // An object is no key, and a key no object.
      if ((each.field ?? column.field)!.kind === "embedded" && !(each.field && column.field)) return false;
      return sameName(each.name, column.name) || (each.field && each.field.name === field?.oldName);
    });
    return old && copied(table, column, old);
  }

  /** Where a column of a new key comes from one of the old key: which, and how it changes. */
  function keyPart(
    table: TableRecord,
    part: number,
  ): { oldPart: number; convert?: Conversion | undefined } | undefined {
    const source = sourceOf(table, columnNamed(table, table.key[part]!));
    const oldPart = source?.kind === "column" ? origins.get(table)!.key.indexOf(source.column.name) : -1;
    return source?.kind === "column" && oldPart >= 0 ? { oldPart, convert: source.convert } : undefined;
  }

  function keyConversion(oldType: string, type: string): Conversion | undefined {
    const table = tablesByType.get(type);
    const parts =
      oldTypes.get(type) === oldType ? table!.key.map((_, part) => keyPart(table!, part)) : [undefined];
    if (parts.every((each, part) => each?.oldPart === part && !each.convert)) return undefined;
    const moved = oldTypes.get(type) === oldType && parts.includes(undefined) && movedKeyOf(table!);
    if (moved) return moved.convert;
    return (value, lose) => {
      const key = parts.map((each) => {
        if (!each) throw new TypeError(`It holds the key of a ${oldType}, which is no key of a ${type}.`);
        const old: unknown = [value].flat()[each.oldPart];
        return each.convert ? each.convert(old, lose) : old;
      });
      return key.length === 1 ? key[0] : key;
    };
  }

  const movedKeyOf = memoize((table: TableRecord): MovedKey | null => {
    const sources = table.key.map((name) => sourceOf(table, columnNamed(table, name)));
    if (!sources.every((source) => source?.kind === "column")) return null;
    movedKeys.push(new MovedKey(origins.get(table)!, sources));
    return movedKeys.at(-1)!;
  });

  const tables = after.tables.map((table): TableDiff => {
    const origin = origins.get(table);
    const columns = table.columns.map((column): ColumnDiff => {
      const source = sourceOf(table, column);
      const field = fieldOf(table, column);
      const fills =
        field && !column.computed && (!source || column.required) && columnsOf(field).length === 1;
      return { after: column, source, fill: fills ? fillOf(field, now) : undefined };
    });
    const read = new Set(columns.map(({ source }) => source?.kind === "column" && source.column));
    const dropped = origin?.columns.filter((column) => !read.has(column)) ?? [];
    return {
      after: table,
      before: origin,
      pairs: origin ? undefined : relations.get(linkOf(table)!),
      columns,
      dropped,
      rekeyed: Boolean(origin && table.historyOf) && columns.some(holdsAnotherKey),
    };
  });

  for (const { kind, type } of before.embedded.flatMap(({ fields }) => fields)) {
    const [now] = [...oldTypes].find(([, was]) => was === type) ?? [];
    if (kind === "relation" && now) keyConversion(type, now);
  }

  const diffsByOrigin = new Map(tables.map((table) => [table.before?.name, table]));
  const staysInPlace = ({ table, sides }: RelationRecord): boolean =>
    diffsByOrigin.get(table)?.dropped.every(({ name }) => !sides[1].columns.includes(name)) ?? false;
  return {
    before,
    after,
    tables,
    relations,
    movedKeys,
    droppedTables: before.tables.filter((table) => !continued.has(table)),
    droppedRelations: before.relations.filter(
      (relation) => relation.kind !== "through" && !carried.has(relation) && !staysInPlace(relation),
    ),
  };
}

function holdsAnotherKey({ after, source }: ColumnDiff): boolean {
  return !after.field && (source?.kind !== "column" || source.convert !== undefined);
}

export function isReference({ kind }: RelationRecord): boolean {
  return kind === "one-to-one" || kind === "many-to-one";
}
