import { placeOf, readRows, type Row as FileRow } from "../../../features/data/import/read-rows.ts";
import type { CellField, ReadOptions, Subject } from "../../../features/data/import/row-file.ts";
import type { ApiError, Row } from "../api/client.ts";
import { fieldNamed, type Field, type RowType } from "../api/model.ts";
import { inputOfCell, storageOf } from "./cells.ts";

/** A file, read and ready to be sent. */
export interface Import {
  readonly names: readonly string[];
  /** For each row, its values by name as the file gives them. */
  readonly rows: readonly Row[];
  readonly inputs: readonly Row[];
  readonly warnings: readonly string[];
  /** An error of the API's in words that lead to its place in the file, where it names one. */
  explain(error: ApiError): string;
}

/** Reads a file as `engine import` does. Throws an error that gives the line and the column of a bad value. */
export async function readImport(type: RowType, chosen: File, options: ReadOptions): Promise<Import> {
  const bytes = new Uint8Array(await chosen.arrayBuffer());
  const file = { name: chosen.name, open: () => [bytes] };
  const subject: Subject = { name: type.name, fields: type.fields.map((field) => cellField(type, field)) };
  const subjects = { own: () => subject, named: () => subject, holdsRows: () => false };
  const warnings = new Set<string>();

  const read: FileRow[] = [];
  for await (const batch of readRows(file, subjects, {
    ...options,
    warn: (message) => warnings.add(message),
  })) {
    for (const row of batch) read.push(row);
  }

  const given = [...new Set(read.flatMap(({ sheet }) => sheet.names))].map((name) => fieldNamed(type, name)!);
  const fields = given.filter(({ creatable }) => creatable);
  const unwritable = given.filter(({ creatable }) => !creatable).map(({ name }) => name);
  if (unwritable.length > 0)
    warnings.add(`Left out, since this caller cannot set it: ${unwritable.join(", ")}.`);

  const rowOf = ({ sheet, values }: FileRow, convert: (field: Field, cell: unknown) => unknown): Row =>
    Object.fromEntries(
      fields.map((field) => [field.name, convert(field, values[sheet.names.indexOf(field.name)])]),
    );
  return {
    names: fields.map(({ name }) => name),
    rows: read.map((row) => rowOf(row, (_, cell) => cell)),
    inputs: read.map((row) => rowOf(row, inputOfCell)),
    warnings: [...warnings],
    explain({ message, extensions }) {
      const [, index, name] = extensions?.variablePath ?? [];
      const row = read[Number(index)];
      return row ? `${placeOf(file, row, String(name))}: ${message.replace(/^Variable \S+ /, "")}` : message;
    },
  };
}

function cellField(type: RowType, field: Field): CellField {
  const { name, list, required } = field;
  const isKey = type.key.length === 1 && type.key[0] === field;
  return {
    name,
    list,
    required,
    storage: storageOf(field),
    choices: field.kind === "enum" ? field.values : undefined,
    aliases: field.kind === "relation" ? [`${name}Id`, `${name}Ids`] : isKey ? [type.name + name, "id"] : [],
    implied: isKey || !field.creatable || (field.kind === "relation" && !field.holds),
  };
}
