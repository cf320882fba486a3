import { fieldNamed } from "../../../features/data/import/match-names.ts";
import { rawRows } from "../../../features/data/import/read-rows.ts";
import type { Subjects } from "../../../features/data/import/json-rows.ts";
import {
  WRAPPERS,
  type CellField,
  type ReadOptions,
  type RowFile,
  type Subject,
} from "../../../features/data/import/row-file.ts";
import type { Field, RowType } from "../api/model.ts";
import { storageOf } from "./cells.ts";

const SAMPLES = 3;

/** A column of a table, or a name in rows of JSON. */
export interface FileColumn {
  readonly id: string;
  readonly header: string;
  /** Its first few values. */
  readonly samples: readonly string[];
  /** The field that its header names, as `engine import` would take it. */
  readonly guess: string | undefined;
}

/** A file whose columns are known, and what finds the same ones again. */
export interface Layout {
  readonly file: RowFile;
  readonly columns: readonly FileColumn[];
  readonly subjects: Subjects;
  readonly options: ReadOptions;
}

/** Two columns of a table may have one header, while the rows of JSON may give their names in any order. */
export function columnId(header: string, index: number, isTable: boolean): string {
  return isTable ? String(index) : `"${header}`;
}

/** Finds a file's columns, whatever their headers say. */
export async function layoutOf(
  type: RowType,
  chosen: File,
  options: ReadOptions,
  headed: boolean,
): Promise<Layout> {
  const bytes = new Uint8Array(await chosen.arrayBuffer());
  const file = { name: chosen.name, open: () => [bytes] };
  const own: Subject = { name: type.name, fields: type.fields.map((field) => cellField(type, field)) };
  const unnamed = { name: type.name, fields: [] };
  if (!headed) return survey(file, own, unnamed, { ...options, column: [["1", ""]] });

  // Names of fields are the best sign of the header's line. But one alone may be a cell that happens to spell one.
  const byNames = await survey(file, own, own, options).catch(() => undefined);
  if (byNames && byNames.columns.filter(({ guess }) => guess).length > 1) return byNames;
  return survey(file, own, { ...unnamed, fieldFor: textField }, options);
}

/** Reads the file as rows of `subject`, which decides where the header is, and guesses among the fields of `own`. */
async function survey(file: RowFile, own: Subject, subject: Subject, options: ReadOptions): Promise<Layout> {
  const named = (name: string): Subject => {
    if (name === own.name) return subject;
    throw new TypeError(`${file.name} has rows of ${name}. Import those in the table of ${name}.`);
  };
  const subjects: Subjects = {
    own: () => subject,
    named,
    holdsRows: (name, ofObjects) => ofObjects && name === own.name,
    wraps: (name) => WRAPPERS.test(name) && !fieldNamed(own, name),
  };
  const columns = new Map<string, FileColumn & { samples: string[] }>();

  function fieldOf(header: string, index: number, isTable: boolean): CellField {
    const id = columnId(header, index, isTable);
    if (!columns.has(id)) columns.set(id, { id, header, samples: [], guess: fieldNamed(own, header)?.name });
    return textField(id);
  }

  for await (const batch of rawRows(file, subjects, { ...options, fieldOf })) {
    for (const { sheet, cells } of batch) {
      for (const { index, field } of sheet.columns) {
        const { samples } = columns.get(field.name)!;
        if (samples.length < SAMPLES && (cells[index] ?? null) !== null) samples.push(cellText(cells[index]));
      }
    }
  }
  return { file, columns: [...columns.values()], subjects, options };
}

export function cellText(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}

function textField(name: string): CellField {
  return { name, storage: "text" };
}

export function cellField(type: RowType, field: Field): CellField {
  const { name, list, required } = field;
  const isKey = type.key.length === 1 && type.key[0] === field;
  return {
    name,
    list,
    required,
    storage: storageOf(field),
    choices: field.kind === "enum" ? field.values : undefined,
    aliases: field.kind === "relation" ? [`${name}Id`, `${name}Ids`] : isKey ? [type.name + name, "id"] : [],
  };
}
