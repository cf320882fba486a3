import { annotationOf, annotationsOf, flagOf, placeOf, textOf, type Annotation } from "../annotation.ts";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import { draft } from "../draft.ts";
import type { StoredField, StoredType } from "../model.ts";
import { columnsOf } from "./references.ts";
import { overColumns, quotedName } from "./sql-expression.ts";

/** Reads the SQL of a type's `@computed` fields and of its `@check` rules. */
export function addExpressions(type: StoredType, compilation: Compilation): void {
  const { report } = compilation;
  const fields = storedFieldsOf(type);
  const started = new Set<StoredField>();

  function rewritten(annotation: Annotation): string {
    try {
      return overColumns(textOf(annotation, "sql")!, columnOf, [...type.fields.keys()]);
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      report.error(
        placeOf(annotation, "sql"),
        `The SQL of \`@${annotation.name}\` cannot be used. ${error.message}`,
      );
      return "null";
    }
  }

  function computed(field: StoredField): string | undefined {
    const annotation = annotationOf(compilation.sourceOf(field), "computed");
    if (!annotation || field.kind !== "value") return undefined;
    if (field.column.computed) return field.column.computed.sql;
    if (started.has(field)) throw new TypeError(`\`${labelOf(field)}\` would be computed from itself.`);
    started.add(field);
    const sql = rewritten(annotation);
    draft(field.column).computed = { sql, stored: flagOf(annotation, "stored") ?? false };
    return sql;
  }

  function columnOf(name: string): string | undefined {
    const isNamed = (each: { name: string }): boolean => each.name.toLowerCase() === name.toLowerCase();
    const field = fields.find(isNamed);
    // PostgreSQL lets no generated column use another, so the other's expression stands in.
    const inner = field && computed(field);
    if (inner !== undefined) return `(${inner})`;

    const columns = field ? columnsOf(field) : type.columns.filter(isNamed);
    if (field && columns.length !== 1)
      throw new TypeError(`\`${labelOf(field)}\` is not one column of this table.`);
    const [column] = columns;
    // SQLite keeps a Decimal as text, by which "9" would be more than "10".
    return (
      column &&
      (column.storage === "decimal" ? `cast(${quotedName(column.name)} as numeric)` : quotedName(column.name))
    );
  }

  for (const field of fields) computed(field);
  for (const annotation of annotationsOf(compilation.declarationOf(type), "check")) {
    const name = textOf(annotation, "name") ?? textOf(annotation, "sql")!;
    if (type.checks.some((check) => check.name === name))
      report.error(annotation.place, `\`${type.name}\` has two checks named \`${name}\`. Rename one.`);
    draft(type).checks.push({
      name,
      sql: rewritten(annotation),
      message: textOf(annotation, "message"),
      validate: flagOf(annotation, "validate") ?? true,
      place: placeOf(annotation, "sql"),
    });
  }
}
