import { annotationOf, placeOf, textOf } from "../annotation.ts";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import type { Declaration } from "../declarations.ts";
import type { StoredField, StoredType, ValueField } from "../model.ts";
import { formatExamples, storedFormat } from "../scalars/stored-format.ts";

/** What `@db` names is a name that the database takes, and belongs to one type or to one value. */
export function databaseNames(compilation: Compilation): void {
  const { model, report } = compilation;

  function checkText(part: Declaration, isTable: boolean): void {
    const db = annotationOf(part, "db");
    const name = textOf(db, "name");
    if (db && name === undefined && textOf(db, "format") === undefined)
      report.error(db.place, "`@db` needs a `name` or a `format`.");
    if (!db || name === undefined) return;
    if (name === "" || name.includes("\0"))
      report.error(placeOf(db, "name"), "The name cannot be empty, or hold U+0000.");
    if (isTable && /^sqlite_/i.test(name))
      report.error(
        placeOf(db, "name"),
        "SQLite reserves the tables that start with `sqlite_`. Choose another name.",
      );
  }

  function checkFormat(part: Declaration, field?: StoredField): void {
    const db = annotationOf(part, "db");
    const format = textOf(db, "format");
    if (!db || format === undefined) return;
    const storage = field?.kind === "value" ? field.column.storage : undefined;
    if (storage && storedFormat(format, storage)) return;
    const examples = storage && formatExamples(storage);
    report.error(
      placeOf(db, "format"),
      examples
        ? `${JSON.stringify(format)} is no format for this field. Write one such as ${examples}.`
        : "Only a field of one date, time, `Boolean` or UUID has a `format`. A relation takes that of its target's key.",
    );
  }

  const tables = new Map<string, StoredType>();
  for (const type of model.types.values()) {
    checkText(compilation.declarationOf(type), true);
    checkFormat(compilation.declarationOf(type));
    const rival = tables.get(type.table.toLowerCase());
    tables.set(type.table.toLowerCase(), type);
    if (rival && rival.name.toLowerCase() !== type.name.toLowerCase())
      report.error(
        type.place,
        `\`${rival.name}\` and \`${type.name}\` both have the table \`${type.table}\`. Change one's \`@db\`.`,
      );

    const columns = new Map<string, ValueField>();
    for (const field of storedFieldsOf(type)) {
      checkText(compilation.sourceOf(field), field.kind === "relation" && field.list);
      checkFormat(compilation.sourceOf(field), field);
      if (field.kind !== "value") continue;
      const other = columns.get(field.column.name.toLowerCase());
      columns.set(field.column.name.toLowerCase(), field);
      if (other && other.name.toLowerCase() !== field.name.toLowerCase())
        report.error(
          field.place,
          `\`${labelOf(other)}\` and \`${labelOf(field)}\` both have the column \`${field.column.name}\`. Change one's \`@db\`.`,
        );
    }

    for (const {
      columns: [column],
      to,
      field,
      inverse,
    } of type.references) {
      const value = column && columns.get(column.name.toLowerCase());
      if (
        value &&
        value.column === column &&
        ["json", "boolean"].includes(column.storage) &&
        column.storage !== to.key.columns[0]?.storage
      )
        report.error(
          (field ?? inverse ?? value).place,
          `\`${labelOf(value)}\` cannot hold the key of \`${to.name}\`. Give it the key's type, or name another column.`,
        );
    }
  }
}
