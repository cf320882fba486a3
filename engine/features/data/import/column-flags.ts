import { didYouMean } from "../../../../schema/did-you-mean.ts";
import { badInput } from "../../../base/engine-error.ts";
import { shown, type ReadOptions, type Sheet } from "./row-file.ts";

/** The header that a flag names: itself, or else one that differs only in letter case, accents and spacing. */
export function headersNamed(name: string, headers: readonly (string | null)[]): number[] {
  const loose = (text: string): string =>
    text
      .normalize("NFKD")
      .toLowerCase()
      .replace(/[\p{M}\s_-]/gu, "") || text;
  const where = (test: (header: string) => boolean): number[] =>
    headers.flatMap((header, index) => (header !== null && test(header) ? index : []));
  const exact = where((header) => header.trim() === name.trim());
  return exact.length > 0 ? exact : where((header) => loose(header) === loose(name));
}

/** The index of the column that a flag names by its number, counted from 1. */
export function columnNumbered(name: string, width: number): number[] {
  return /^[1-9]\d*$/.test(name) && Number(name) <= width ? [Number(name) - 1] : [];
}

/** Whether a table's columns are all named by number, which lets it do without a header. */
export function namesByNumber({ column = [] }: ReadOptions, width: number): boolean {
  return column.length > 0 && column.every(([name]) => columnNumbered(name, width).length > 0);
}

/** Throws for a `--column` that gave no file's column its field. */
export function refuseUnusedColumns({ column = [] }: ReadOptions, sheets: Iterable<Sheet>): void {
  const all = [...sheets];
  for (const [header, name] of all.length > 0 ? column : []) {
    if (all.some(({ columns }) => columns.some(({ given }) => given === header))) continue;
    const fields = all.flatMap(({ subject }) => subject.fields.map((field) => field.name));
    const cause = fields.includes(name)
      ? `No file has a column ${shown(header)}.`
      : `There is no field ${shown(name)}.${didYouMean(name, fields)}`;
    throw badInput(`--column ${shown(`${header}=${name}`)} names nothing. ${cause}`);
  }
}
