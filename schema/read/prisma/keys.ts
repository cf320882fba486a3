import { isMarked, mark, markAgain } from "../../annotation.ts";
import { fieldOf, shapeOf, typeNameOf, type TypeDeclaration } from "../../declarations.ts";
import type { Report } from "../../report.ts";
import { firstArgument, namesIn, type Attribute, type Block } from "./syntax.ts";

interface Group {
  readonly attribute: Attribute;
  readonly fields: string[];
}

/** `@id`, `@unique` and their `@@` forms, and `@@index`. A model without an id goes by a required unique group. */
export function markKeys(block: Block, type: TypeDeclaration, report: Report): void {
  const groupsOf = (name: string): Group[] =>
    [
      ...block.members.flatMap((member) =>
        member.attributes.map((attribute) => ({ attribute, fields: [member.name] })),
      ),
      ...block.attributes.map((attribute) => ({
        attribute,
        fields: namesIn(firstArgument(attribute, "fields")),
      })),
    ].filter(({ attribute, fields }) => attribute.name === name && !fields.some(isLeftOut));
  const isLeftOut = (name: string): boolean =>
    name.includes(".") || (!fieldOf(type, name) && block.members.some((member) => member.name === name));
  const isRequired = (name: string): boolean => {
    const field = fieldOf(type, name);
    return field !== undefined && shapeOf(field.type).required;
  };

  const uniques = groupsOf("unique").filter(({ attribute }) => {
    if (attribute.arguments.has("where"))
      report.warn(
        attribute.place,
        "Uniqueness with `where` is left to Prisma's database. One that SDLite makes lacks it.",
      );
    return !attribute.arguments.has("where");
  });
  const key = groupsOf("id")[0] ?? uniques.find(({ fields }) => fields.every(isRequired));
  for (const name of key?.fields ?? []) {
    const field = fieldOf(type, name);
    if (field) mark(field, "id", key!.attribute.place);
    else report.error(key!.attribute.place, `\`${type.name}\` has no field \`${name}\`.`);
  }

  for (const { attribute, fields } of uniques.filter((group) => group !== key)) {
    const only = fields.length === 1 ? fieldOf(type, fields[0]!) : undefined;
    if (only) mark(only, "unique", attribute.place);
    else markAgain(type, "unique", attribute.place, { fields });
  }
  // An index on a list or on JSON is of a kind that no filter here would use.
  const isPlain = (name: string): boolean => {
    const field = fieldOf(type, name);
    return !field || !(shapeOf(field.type).list || typeNameOf(field) === "JSON");
  };
  for (const { attribute, fields } of groupsOf("index"))
    if (fields.every(isPlain)) markAgain(type, "index", attribute.place, { fields });
  for (const { attribute, fields } of groupsOf("fulltext")) {
    if (!fields.every((name) => isMarked(fieldOf(type, name) ?? type, "search")))
      report.warn(
        attribute.place,
        "`@@fulltext` has no effect here. For full-text search, write `/// @search` above each field.",
      );
  }
}
