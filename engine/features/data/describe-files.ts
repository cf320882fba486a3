import { builtInScalarNames } from "../../../schema/scalars/built-in.ts";
import { badInput } from "../../base/engine-error.ts";
import { DistinctNames, nameSpeller, type NameSpeller } from "../../base/graphql-names.ts";
import { candidatesFor } from "./describe/candidates.ts";
import { ColumnType } from "./describe/column-type.ts";
import { plainName } from "./import/match-names.ts";
import { placeOf, rawRows } from "./import/read-rows.ts";
import { WRAPPERS, type CellField, type ReadOptions, type RowFile, type Subject } from "./import/row-file.ts";
import { sheetsOf } from "./import/workbook.ts";
import { ownRowsNamed } from "./own-rows.ts";

const RESERVED = ["Query", "Mutation", "Subscription"];

/** The rows of one file, one sheet, or one list of a data file. */
interface Rows {
  readonly subject: Subject;
  readonly columns: Map<string, ColumnType>;
  count: number;
}

/** A schema into which `import` can read some files. Every row is looked at. */
export async function describeFiles(
  files: readonly RowFile[],
  options: ReadOptions & { readonly sheet?: string | undefined },
): Promise<string> {
  const all = new Map<string, Rows>();
  function subjectNamed(name: string): Subject {
    if (!all.has(name)) all.set(name, { subject: openSubject(name), columns: new Map(), count: 0 });
    return all.get(name)!.subject;
  }

  for (const given of files) {
    for (const file of await sheetsOf(given, options)) {
      const own = (): Subject =>
        subjectNamed(file.grid && !file.grid.isAlone ? file.grid.sheet : stemOf(given.name));
      const isLines = /\.(jsonl|ndjson)(\.gz)?$/i.test(file.name);
      const subjects = {
        own,
        named: subjectNamed,
        holdsRows: (_: string, ofObjects: boolean) => ofObjects && !isLines,
        wraps: (name: string) => !isLines && WRAPPERS.test(name),
      };
      for await (const batch of rawRows(file, subjects, options)) {
        for (const row of batch) {
          const { sheet, cells } = row;
          const rows = all.get(sheet.subject.name)!;
          rows.count++;
          for (const { index, field } of sheet.columns) {
            if (!rows.columns.has(field.name)) {
              const mayBeKey = plainName(field.name) === "id";
              rows.columns.set(
                field.name,
                new ColumnType(candidatesFor(sheet.separator, options, mayBeKey), mayBeKey),
              );
            }
            rows.columns.get(field.name)!.add(cells[index], () => placeOf(file, row, field.name));
          }
        }
      }
    }
  }

  const found = [...all.values()].filter(
    ({ subject, columns }) => columns.size > 0 && !ownRowsNamed(subject.name),
  );
  if (found.length === 0)
    throw badInput(`There are no rows in ${files.map(({ name }) => name).join(", ")} to tell types from.`);
  for (const { columns } of found)
    for (const { warning } of columns.values()) if (warning) options.warn?.(warning);
  const spell = await nameSpeller(found.flatMap(({ subject, columns }) => [subject.name, ...columns.keys()]));
  const typeNames = new DistinctNames();
  for (const name of [...RESERVED, ...builtInScalarNames()]) typeNames.claim(name);
  return found.map((rows) => printType(rows, typeNames, spell)).join("\n");
}

/** A subject that has a field for every header. */
function openSubject(name: string): Subject {
  const fields = new Map<string, CellField>();
  return {
    name,
    fields: [],
    fieldFor(header) {
      if (!fields.has(header)) fields.set(header, { name: header, storage: "json" });
      return fields.get(header)!;
    },
  };
}

function stemOf(path: string): string {
  if (path === "standard input") return "Row";
  return path
    .replace(/^.*[\\/]/s, "")
    .replace(/(\.[^.]*)?(\.gz)?$/i, "")
    .replace(/ \(\d+\)$/, "");
}

/** `import` finds a type by its file's name and a field by its header, and `@db` keeps those that a name does not spell. */
function printType({ subject, columns, count }: Rows, typeNames: DistinctNames, spell: NameSpeller): string {
  const wish = camelCase(subject.name, spell, "row").replace(/^./, (letter) => letter.toUpperCase());
  const name = typeNames.claim(wish, `${wish}Row`);
  const key = [...columns].find(([, column]) => column.isKeyOf(count))?.[0];
  const names = new DistinctNames();
  const plain = [...columns.keys()].map(plainName);

  const lines = [...columns].map(([header, { scalar }]) => {
    const field = names.claim(header === key ? "id" : camelCase(header, spell, "column"));
    const isPlain =
      plainName(field) === plainName(header) &&
      plain.filter((each) => each === plainName(header)).length === 1;
    const type = header === key ? `${scalar === "String" ? "ID" : scalar}!` : scalar;
    return `${field}: ${type}${isPlain || field === header ? "" : ` @db(name: ${JSON.stringify(header)})`}`;
  });
  if (key === undefined)
    lines.unshift(
      plain.includes("id") ? `${names.claim("rowNumber")}: Int! @id` : `${names.claim("id")}: Int!`,
    );
  const table =
    plainName(name) === plainName(subject.name) ? "" : ` @db(name: ${JSON.stringify(subject.name)})`;
  return `type ${name}${table} {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}

/** `First name` gives `firstName`. What is a name already stays as it is, but for a capital at its start. */
function camelCase(text: string, spell: NameSpeller, fallback: string): string {
  const words = text.split(/[^\p{L}\p{M}\p{N}_]+/u).flatMap((word) => spell(`x${word}`, "").slice(1) || []);
  const cased = words.map((word, at) => {
    const calm = word === word.toUpperCase() ? word.toLowerCase() : word;
    return (at === 0 ? calm[0]!.toLowerCase() : calm[0]!.toUpperCase()) + calm.slice(1);
  });
  return spell(cased.join(""), fallback);
}
