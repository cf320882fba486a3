import { keyCopies } from "../../../../schema/ends.ts";
import type { Column, Model } from "../../../../schema/model.ts";
import { isTemporal } from "../../../../schema/scalars/storages.ts";
import { identifier, sql } from "../../../sql/sql.ts";
import type { Connection } from "../driver/connection.ts";
import type { ColumnCodec } from "./codec.ts";
import { codecOf } from "./column-codec.ts";
import { heldBy, sampleValues, type Held } from "./held-values.ts";
import { Formats } from "./infer-format.ts";
import { columnOf, leadsIndex, type Table, type TableColumn } from "./tables.ts";

export interface ColumnWithCodec {
  readonly codec: ColumnCodec;
  readonly format: string | undefined;
}

/** Gives the codecs of a table's columns, by name. A format that the schema does not state is inferred from a sample. */
export function codecsOf(
  connection: Connection,
  model: Model,
): (name: string, table: Table, columns: readonly Column[] | undefined) => Map<string, ColumnWithCodec> {
  const formats = new Formats(connection, model.spellings.prismaTimes);
  const targets = targetsOf(model);
  const joining = new Set([
    ...[...model.types.values()].flatMap(({ key }) => key.columns),
    ...targets.keys(),
  ]);
  const uuids = new Set(
    [...model.types.values()]
      .flatMap(({ fields }) => [...fields.values()])
      .flatMap((field) => (field.kind === "value" && field.type.name === "UUID" ? field.column : [])),
  );
  const isUuid = (column: Column | undefined): boolean =>
    column !== undefined && (uuids.has(column) || isUuid(targets.get(column)));

  function withCodec(column: Column, table: Table, actual: TableColumn): ColumnWithCodec {
    // A view is never written, and may be slow to give even one row.
    const sample = (): Held[] => (table.view ? [] : sampleValues(connection, table, [actual])[0]!);
    const isIndexed = [table.key, ...table.indexes].some((names) => names.includes(actual.name));
    const leads = leadsIndex(table, actual.name);
    const isTime = isTemporal(column.storage);
    const edges = (): Held[] =>
      [sql`min`, sql`max`].flatMap((which) =>
        heldBy(connection, sql`(select ${which}(${identifier(actual.name)}) from ${identifier(table.name)})`),
      );

    const mayHaveFormat =
      isTime || column.storage === "boolean" || /32|uid/i.test(actual.declared) || isUuid(column);
    const inference =
      column.format === undefined && mayHaveFormat
        ? formats.infer(actual, column.storage, [...sample(), ...(isTime && leads ? edges() : [])])
        : undefined;
    const format = column.format ?? inference?.format;
    // Text is left out, since a row in the middle of the index may have another offset.
    const isBorneOut =
      isTime && leads && !inference?.conflict && !format?.includes("-") && edges().length > 0;
    const codec = codecOf(column, {
      table,
      actual,
      format,
      joins: joining.has(column),
      isIndexed: isTime ? isIndexed : leads,
      isFirm: column.format !== undefined || isBorneOut,
      hyphenated: isUuid(column),
      holdsNumbers: () => ["integer", "real"].includes(sample().find(({ text }) => text)?.kind ?? ""),
    });
    return { codec, format };
  }

  return (name, table, columns = [...joining].filter((column) => column.table === name)) =>
    new Map(
      columns.flatMap((column) => {
        const actual = columnOf(table, column.name);
        return actual ? [[column.name, withCodec(column, table, actual)] as const] : [];
      }),
    );
}

/** For each column of a reference or a link, the column of a key that it points at. */
function targetsOf(model: Model): Map<Column, Column> {
  return new Map(
    keyCopies(model).flatMap(({ type, columns }) =>
      columns.map((column, at) => [column, type.key.columns[at]!] as const),
    ),
  );
}
