import { isMarked } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import { objectsOf, shapeOf, typeNameOf, type FieldDeclaration } from "../declarations.ts";

/** A schema that already spells out how rows are fetched was written for another server, and wants a mock of it. */
export function wholeApi({ declarations, model, report }: Compilation): void {
  const query = [...declarations.roots].find(([, root]) => root === "query")?.[0];
  const objects = objectsOf(declarations);
  if (!query || model.guarded || objects.some((type) => isMarked(type, "model"))) return;

  const isStored = (field: FieldDeclaration): boolean => model.types.has(typeNameOf(field));
  const isList = (field: FieldDeclaration): boolean => isStored(field) && shapeOf(field.type).list;
  const getsOne = query.fields.some(
    (field) => isStored(field) && !isList(field) && field.arguments.length > 0,
  );
  const getsMany = query.fields.some(
    (field) => isList(field) || /(Connection|Page|List|Results?)$/.test(typeNameOf(field)),
  );
  const pagesRelations = objects.some(
    ({ name, fields }) =>
      model.types.has(name) &&
      fields.some((field) => field.arguments.length > 0 && !isMarked(field, "resolver")),
  );
  if (!(getsOne && getsMany) && !pagesRelations) return;
  report.warn(
    query.place,
    `This looks like a complete API, and here each field of \`${query.name}\` needs a hook. To serve it as it is, with no hooks, run \`engine mock\` on it. If it is your data model, mark its stored types \`@model\`.`,
  );
}
