import { didYouMean } from "../../../../schema/did-you-mean.ts";
import { badInput } from "../../../base/engine-error.ts";
import { memoize } from "../../../base/memoize.ts";
import { columnNumbered, headersNamed } from "./column-flags.ts";
import {
  shown,
  type CellField,
  type ReadOptions,
  type Sheet,
  type SheetColumn,
  type Subject,
} from "./row-file.ts";

/** A name without its letter case, accents, spaces and punctuation. */
export function plainName(name: string): string {
  return name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** Later entries win: a field's own name counts for more than another's alias. */
const spellingsOf = memoize(({ fields }: Subject) => {
  const entries = (spell: (field: CellField) => readonly string[]) =>
    fields.flatMap((field) => spell(field).map((name) => [name, field] as const)).reverse();
  return new Map([
    ...entries(({ aliases = [] }) => aliases.map(plainName)),
    ...entries(({ name }) => [plainName(name)]),
    ...entries(({ aliases = [] }) => aliases.filter((alias) => !/^\w+$/.test(alias))),
    ...entries(({ name }) => [name]),
  ]);
});

/** The field that a header means. It may end in a unit, as in `Area (km²)`. */
export function fieldNamed(subject: Subject, header: string): CellField | undefined {
  if (subject.fieldFor) return subject.fieldFor(header.trim());
  const spellings = spellingsOf(subject);
  const find = (name: string): CellField | undefined => (name === "" ? undefined : spellings.get(name));
  return find(header.trim()) ?? find(plainName(header)) ?? find(plainName(header.replace(/[([][^([]*$/, "")));
}

/**
 * Gives each header its field. A column of no field is refused where it may be a misspelling, since its values
 * would be lost, or where `strict`. Else it is left out with a warning. Null stands for a column with no header.
 */
export function sheetOf(
  subject: Subject,
  headers: readonly (string | null)[],
  { skipColumn = [], column: mappings = [], fieldOf, warn }: ReadOptions,
  { separator, strict = false }: { separator?: string; strict?: boolean },
): Sheet {
  if (fieldOf) {
    const columns = headers.flatMap((header, index) => {
      const field = header === null ? undefined : fieldOf(header, index, separator !== undefined);
      return field ? [{ index, header: header!, field }] : [];
    });
    return { subject, separator, columns, names: columns.map(({ field }) => field.name) };
  }

  const indexesOf = (name: string): number[] => {
    const byName = headersNamed(name, headers);
    return byName.length > 0 || separator === undefined ? byName : columnNumbered(name, headers.length);
  };
  const skipped = skipColumn.flatMap(indexesOf);
  const mapped = new Map(
    mappings.flatMap(([given, name]) => {
      const field = fieldNamed(subject, name);
      return field ? indexesOf(given).map((index) => [index, { field, given }] as const) : [];
    }),
  );
  const named = headers.flatMap((header, index) =>
    header === null || skipped.includes(index)
      ? []
      : [{ index, header, ...(mapped.get(index) ?? { field: fieldNamed(subject, header) }) }],
  );
  const columns = named.filter((column): column is SheetColumn => column.field !== undefined);

  for (const column of columns) {
    const twin = columns.find(({ field }) => field === column.field)!;
    if (twin === column) continue;
    const both = `${shown(twin.header)} and ${shown(column.header)}`;
    throw badInput(`${both} both mean ${subject.name}.${column.field.name}. Rename or remove one of them.`);
  }

  const absent = subject.fields.filter((field) => !columns.some((column) => column.field === field));
  for (const { header } of named.filter(({ field }) => !field)) {
    const cause = `${subject.name} has no field for ${shown(header)}.`;
    const guess = didYouMean(
      header.slice(0, 100),
      absent.map(({ name }) => name),
    );
    const free = absent.filter(({ implied }) => !implied).map(({ name }) => name);
    if (strict || guess || free.length > 0) {
      const hint = guess || (free.length > 0 ? ` Still without a value: ${free.join(", ")}.` : "");
      throw badInput(`${cause}${hint} Rename it, or import with --skip-column ${shown(header)}.`);
    }
    warn?.(`${cause} It was left out.`);
  }
  return { subject, separator, columns, names: columns.map(({ field }) => field.name) };
}
