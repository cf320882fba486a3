import {
  annotationOf,
  annotationsOf,
  isMarked,
  mark,
  take,
  textOf,
  valueOf,
  type Annotation,
} from "../../annotation.ts";
import {
  shapeOf,
  typeNameOf,
  typeNode,
  type Declarations,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../../declarations.ts";
import type { Report } from "../../report.ts";
import { warnOfOtherArguments } from "../other-arguments.ts";
import { markSqlDefault } from "../sql-default.ts";

/** These name or tune an index, which changes no result. */
const INDEX_DETAILS = ["indexName", "order", "type", "vector_method"];

/** `UserProfile` is `user_profile`, and `imageURL` is `image_url`. */
export function snakeCase(name: string): string {
  return name.replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, "$1$3_$2$4").toLowerCase();
}

/** `@col`, `@default`, `@searchable`, and the arguments of `@unique` and `@index`. */
export function rewriteColumn(
  type: TypeDeclaration,
  field: FieldDeclaration,
  { types }: Declarations,
  isWhole: boolean,
  report: Report,
): void {
  const [col] = take(field, "col");
  const isValue = types.get(typeNameOf(field))?.kind !== "object";
  const name = textOf(col, "name") ?? (isWhole ? snakeCase(field.name) : field.name);
  if (isValue && name !== field.name && isMarked(type, "table", "model"))
    mark(field, "db", field.place, { name });
  if (col) warnOfOtherArguments(col, ["name", "dataType", "size"], report);
  const length = /^(?:var)?char(?:acter(?: varying)?)?\((\d+)\)$/i.exec(textOf(col, "dataType") ?? "")?.[1];
  if (length && typeNameOf(field) === "String" && !shapeOf(field.type).list)
    mark(field, "constraint", col!.place, { maxLength: Number(length) });

  if (typeNameOf(field) === "Vector" && !types.has("Vector")) {
    const size = valueOf(col, "size") as number | undefined;
    field.type = typeNode("Float", {
      required: shapeOf(field.type).required,
      list: true,
      itemsRequired: true,
    });
    take(field, "index");
    report.warn(
      field.place,
      `\`${field.name}\` is a list of ${size ? `up to ${size} ` : ""}numbers here, with no search by similarity.`,
    );
    if (size) mark(field, "constraint", field.place, { maxLength: size });
  }
  for (const searchable of isWhole ? take(field, "searchable") : []) {
    warnOfOtherArguments(searchable, [], report);
    mark(field, "search", searchable.place);
  }
  for (const part of [type, field]) {
    for (const { arguments: given } of annotationsOf(part, "unique", "index"))
      for (const detail of isWhole ? [...INDEX_DETAILS, "name"] : INDEX_DETAILS) given.delete(detail);
  }

  const fallback = annotationOf(field, "default");
  if (fallback && (fallback.arguments.has("expr") || fallback.arguments.has("sql")))
    rewriteDefault(field, fallback, report);
  else if (/serial/i.test(textOf(col, "dataType") ?? "") && field.name !== "id")
    leaveToDatabase(field, col!, "A serial column", report);
}

function rewriteDefault(field: FieldDeclaration, annotation: Annotation, report: Report): void {
  const { place } = annotation;
  const [expr = "", sql] = [textOf(annotation, "expr")?.trim(), textOf(annotation, "sql")];
  const claim = expr === "auth.uid" ? "sub" : /^(?:request\.)?auth\.token\.([\w.]+)$/.exec(expr)?.[1];
  const constant = /^(?:(true|false|-?[\d.]+)|'([^'\\]*)'|"([^"\\]*)")$/.exec(sql ?? expr);
  take(field, "default");

  if (claim ?? expr === "request.auth.uid") mark(field, "default", place, { claim: claim ?? "sub" });
  else if (constant) mark(field, "default", place, { value: constant[1] ?? constant[2] ?? constant[3] });
  else if (!markSqlDefault(field, sql ?? expr.replace(/^request\.time$/, "now()"), place))
    leaveToDatabase(field, annotation, `\`${sql ?? expr}\``, report);
}

function leaveToDatabase(field: FieldDeclaration, { place }: Annotation, what: string, report: Report): void {
  field.type = typeNode(typeNameOf(field), { ...shapeOf(field.type), required: false });
  report.warn(
    place,
    `${what} gives \`${field.name}\` no value here, so it is optional. Set it in a \`beforeCreate\` hook.`,
  );
}
