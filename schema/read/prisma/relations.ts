import { mark } from "../../annotation.ts";
import { fieldOf, shapeOf, type FieldDeclaration, type TypeDeclaration } from "../../declarations.ts";
import type { Report } from "../../report.ts";
import { attributeOf, firstArgument, namesIn, type Attribute, type Member } from "./syntax.ts";

/** A field whose type is a model. */
export interface RelationSide {
  readonly owner: TypeDeclaration;
  readonly field: FieldDeclaration;
  readonly member: Member;
}

const ON_DELETE: Readonly<Record<string, string>> = {
  Cascade: "CASCADE",
  Restrict: "RESTRICT",
  NoAction: "RESTRICT",
  SetNull: "SET_NULL",
  SetDefault: "RESTRICT",
};

/** Pairs the sides as Prisma does, by their two models and their name, and gives each relation Prisma's columns. */
export function markRelations(sides: readonly RelationSide[], report: Report): void {
  const relations = new Map<string, RelationSide[]>();
  for (const side of sides) {
    const identity = `${modelsOf(side).join(" ")} ${nameOf(side)}`;
    relations.set(identity, [...(relations.get(identity) ?? []), side]);
  }

  for (const pair of relations.values()) {
    for (const side of pair) mark(side.field, "relation", side.member.place, { name: nameOf(side) });
    if (pair.length === 2 && pair.every(({ member }) => member.list)) markLinkTable(pair, report);
    else for (const side of pair) markForeignKey(side, report);
  }
}

function modelsOf({ owner, member }: RelationSide): string[] {
  return [owner.name, member.type].sort();
}

function nameOf(side: RelationSide): string {
  return firstArgument(attributeOf(side.member, "relation"), "name")?.text ?? modelsOf(side).join("To");
}

/** Column A holds the model whose name sorts first or, within one model, the owner of the field whose name does. */
function markLinkTable(pair: readonly RelationSide[], report: Report): void {
  const label = ({ owner, field }: RelationSide): string => `${owner.name} ${field.name}`;
  const first = label(pair[0]!) < label(pair[1]!) ? pair[0]! : pair[1]!;
  mark(first.field, "db", first.member.place, { name: `_${nameOf(first)}` });
  first.field.layout.linkColumns = ["A", "B"];

  for (const { owner, field, member } of pair) {
    const relation = attributeOf(member, "relation");
    for (const name of namesIn(relation?.arguments.get("fields"))) {
      owner.fields = owner.fields.filter((each) => each.name !== name);
      report.warn(
        relation!.place,
        `\`${owner.name}.${name}\` is left out, since a table holds the links of \`${field.name}\`.`,
      );
    }
  }
}

function markForeignKey({ owner, field, member }: RelationSide, report: Report): void {
  const relation = attributeOf(member, "relation");
  const [fields, references] = ["fields", "references"].map((name) => namesIn(relation?.arguments.get(name)));
  if (!relation || member.list || fields!.length === 0) return;
  mark(field, "relation", relation.place, { fields, references });

  const action = actionOf(relation, report);
  const isRequired = fields!.some((name) => shapeOf((fieldOf(owner, name) ?? field).type).required);
  // A required column cannot be set to null, so there the database refuses the delete.
  if (action)
    mark(field, "onDelete", relation.place, {
      action: action === "SET_NULL" && isRequired ? "RESTRICT" : action,
    });
}

function actionOf({ arguments: given, place }: Attribute, report: Report): string | undefined {
  const written = given.get("onDelete")?.text;
  if (written === undefined) return undefined;
  if (!Object.hasOwn(ON_DELETE, written)) {
    report.error(place, "`onDelete` is `Cascade`, `Restrict`, `NoAction`, `SetNull` or `SetDefault`.");
    return undefined;
  }
  if (written === "SetDefault")
    report.warn(
      place,
      "`onDelete: SetDefault` acts as `Restrict` here. Point the rows elsewhere before the delete.",
    );
  return ON_DELETE[written];
}
