import type { Model, StoredType } from "../../../../schema/model.ts";
import { badInput } from "../../../base/engine-error.ts";
import { typeNamed } from "../load/load-rows.ts";
import { plainName } from "./match-names.ts";
import { MAX_SHEET_NAME, shown, type Grid } from "./row-file.ts";

/** The type that a name spells, in any letter case or spacing, or in the plural. */
export function typeSpelt({ types }: Model, name: string): StoredType | undefined {
  const plain = plainName(name);
  const singulars = [plain.replace(/s$/, ""), plain.replace(/es$/, ""), plain.replace(/ies$/, "y")];
  const spelt = (spelling: string): StoredType[] =>
    [...types.values()].filter(
      (type) => plainName(type.name) === spelling || plainName(type.table) === spelling,
    );
  const found = [plain, ...singulars].map(spelt).find((each) => each.length > 0);
  return types.get(name) ?? (found?.length === 1 ? found[0] : undefined);
}

/** Throws if the name spells none. */
export function typeMeant(model: Model, name: string): StoredType {
  return typeSpelt(model, name) ?? typeNamed(model, name);
}

/** The one type that a file's name holds, as in `order-lines (2).csv`, or the schema's only type. */
export function typeOfFile(model: Model, path: string): StoredType | undefined {
  const stem = path.replace(/^.*[\\/]/s, "").replace(/\.[^.]*?(\.gz)?$/i, "");
  const words = stem.split(/[^\p{L}\p{N}]+/u).slice(0, 20);
  if (model.types.has(stem)) return model.types.get(stem);
  for (let length = words.length; length > 0; length--) {
    const phrases = words.slice(length - 1).map((_, start) => words.slice(start, start + length).join(""));
    const found = new Set(phrases.flatMap((phrase) => typeSpelt(model, phrase) ?? []));
    if (found.size > 0) return found.size === 1 ? [...found][0] : undefined;
  }
  const own = [...model.types.values()].filter(({ historyOf }) => !historyOf);
  return own.length === 1 ? own[0] : undefined;
}

/**
 * The type of a sheet's rows: the one that its name spells, or for a workbook's only sheet that of the file. Null for
 * a sheet that is not of the type which was asked for, where another is.
 */
export function typeOfSheet(
  model: Model,
  grid: Grid,
  all: readonly Grid[],
  given: StoredType | undefined,
): StoredType | null | undefined {
  const named = ({ sheet }: Grid): StoredType | undefined =>
    typeSpelt(model, sheet) ??
    [...model.types.values()].find(({ name }) => name.slice(0, MAX_SHEET_NAME) === sheet);
  if (grid.isAlone) return given ?? named(grid) ?? typeOfFile(model, grid.book);
  if (given && all.some((each) => named(each) === given)) return named(grid) === given ? given : null;
  if (!given && named(grid)) return named(grid);
  const sheets = all.map(({ sheet }) => shown(sheet)).join(", ");
  throw badInput(
    `${grid.book} has the sheets ${sheets}, and ${given ? `none is named after ${given.name}` : `${shown(grid.sheet)} is the name of no type`}. Choose one with --sheet.`,
  );
}
