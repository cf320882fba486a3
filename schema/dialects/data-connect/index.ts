import { isMarked, mark, take, textOf } from "../../annotation.ts";
import { objectsOf } from "../../declarations.ts";
import type { SchemaDialect } from "../dialect.ts";
import { keepUnpairedApart } from "../one-sided.ts";
import { aliasScalars, storeNestedListsAsJson, usesUndeclared } from "../own-scalars.ts";
import { rewriteColumn } from "./columns.ts";
import { Tables } from "./tables.ts";

const SCALARS = { Timestamp: "DateTime", Int64: "BigInt", Any: "JSON" };

/** Firebase Data Connect. */
export const dataConnect: SchemaDialect = {
  directives: {},
  rewrite(declarations, report) {
    const { chosen, directives } = declarations;
    const objects = objectsOf(declarations);
    const tables = objects.filter((type) => isMarked(type, "table"));
    if (chosen !== "data-connect" && (tables.length === 0 || directives.has("table"))) return;

    // Without these the schema also loads as a plain one, and must keep the API and the tables that it has as that.
    const isWhole =
      chosen === "data-connect" ||
      usesUndeclared(declarations, [...Object.keys(SCALARS), "Vector"]) ||
      tables.some(({ fields }) =>
        fields.some(({ annotations }) =>
          annotations.some(
            (each) => each.name === "default" && (each.arguments.has("expr") || each.arguments.has("sql")),
          ),
        ),
      );
    aliasScalars(declarations, isWhole ? { ...SCALARS, Date: "LocalDate" } : {});
    if (!isWhole)
      report.warn(
        tables[0]!.place,
        "For Data Connect's own table names, `Date` and added fields, such as `posts_on_user`, pass `--dialect data-connect`.",
      );

    for (const type of isWhole ? objects : []) {
      for (const view of take(type, "view")) {
        const name = textOf(view, "name");
        mark(type, "model", view.place, { create: false, update: false, delete: false });
        if (name !== undefined) mark(type, "db", view.place, { name });
        else
          report.warn(
            view.place,
            `The \`sql\` of \`@view\` is not run here, so \`${type.name}\` has no rows. Create the view in the database.`,
          );
      }
    }
    for (const type of objects)
      for (const field of type.fields) rewriteColumn(type, field, declarations, isWhole, report);
    storeNestedListsAsJson(declarations, report);
    new Tables(tables, isWhole, report).rewrite();
    keepUnpairedApart(declarations, "ambiguous");
  },
};
