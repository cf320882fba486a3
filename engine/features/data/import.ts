import type { Model, StoredType } from "../../../schema/model.ts";
import { badInput } from "../../base/engine-error.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { refuseUnusedColumns } from "./import/column-flags.ts";
import { typeMeant, typeOfFile, typeOfSheet, typeSpelt } from "./import/guess-type.ts";
import type { Subjects } from "./import/json-rows.ts";
import { fieldNamed } from "./import/match-names.ts";
import { placeOf, readRows, type Row } from "./import/read-rows.ts";
import { WRAPPERS, type ReadOptions, type RowFile, type Sheet } from "./import/row-file.ts";
import { subjectOf } from "./import/subject-of.ts";
import { sheetsOf } from "./import/workbook.ts";
import { loadRows } from "./load/load-rows.ts";
import type { Counts, Loader } from "./load/loader.ts";
import { parentsFirst } from "./parents-first.ts";
import { ownRowsNamed, putOwnRow } from "./own-rows.ts";

export interface ImportOptions extends ReadOptions {
  /** The type of the rows that do not name their own. Left out, it is found in each file's name. */
  readonly type?: string | undefined;
  /** The one sheet to read from a workbook. */
  readonly sheet?: string | undefined;
  readonly onlyIfEmpty?: boolean | undefined;
}

/** Stores all the rows of some files, or none. Only a few rows are in memory at a time. */
export async function importFiles(
  runtime: Runtime,
  files: readonly RowFile[],
  options: ImportOptions,
): Promise<Counts> {
  const { model } = runtime;
  const given = options.type === undefined ? undefined : typeMeant(model, options.type);
  const typed: { file: RowFile; type: StoredType | undefined }[] = [];
  for (const each of files) {
    const parts = await sheetsOf(each, options);
    const grids = parts.flatMap(({ grid }) => grid ?? []);
    for (const file of parts) {
      const type = file.grid
        ? typeOfSheet(model, file.grid, grids, given)
        : (given ?? typeOfFile(model, file.name));
      if (type !== null) typed.push({ file, type });
    }
  }
  // Any order would do, but in this one no reference has to wait in memory for its row.
  const order: (StoredType | undefined)[] = parentsFirst(typed.flatMap(({ type }) => type ?? []));
  typed.sort((a, b) => order.indexOf(a.type) - order.indexOf(b.type));

  return loadRows(runtime, options, async (loader, unit) => {
    const sheets = new Set<Sheet>();
    for (const { file, type } of typed) {
      let current: Row | undefined;
      const origin = (line: number, field?: string): string =>
        current?.line === line ? placeOf(file, current, field) : `${file.name}, line ${line}`;

      for await (const rows of readRows(file, subjectsOf(model, loader, file, type), options)) {
        for (current of rows) {
          const { sheet, values, line } = current;
          if (options.column) sheets.add(sheet);
          const own = ownRowsNamed(sheet.subject.name);
          if (own) {
            const row = Object.fromEntries(sheet.names.map((name, at) => [name, values[at]]));
            await putOwnRow(own, unit, row, { origin, position: line });
          } else loader.add(model.types.get(sheet.subject.name)!, sheet.names, values, origin, line);
        }
        await loader.flush();
      }
    }
    refuseUnusedColumns(options, sheets);
  });
}

function subjectsOf(model: Model, loader: Loader, file: RowFile, own: StoredType | undefined): Subjects {
  const mentioned = (type: StoredType) => {
    loader.mention(type);
    return subjectOf(type);
  };
  return {
    own() {
      if (own) return mentioned(own);
      const some = [...model.types.keys()].slice(0, 10).join(", ") + (model.types.size > 10 ? ", ..." : "");
      throw badInput(
        `The name ${file.name} does not say what type its rows have. Use --type with one of ${some}.`,
      );
    },
    named: (name) => ownRowsNamed(name)?.subject ?? mentioned(typeMeant(model, name)),
    wraps: (name) =>
      WRAPPERS.test(name) && !typeSpelt(model, name) && !(own && fieldNamed(subjectOf(own), name)),
    holdsRows: (name) =>
      !own || (model.types.has(name) ? !own.fields.has(name) : !fieldNamed(subjectOf(own), name)),
  };
}
