import { isMarked, mark, take } from "../../annotation.ts";
import {
  membersOf,
  objectsOf,
  typeNameOf,
  type Declarations,
  type TypeDeclaration,
} from "../../declarations.ts";
import type { Report } from "../../report.ts";

/** Runs a rewrite that turns some fields into JSON. JSON has no rules inside, so a field that held any is shut. */
export function shutGuardedJson(declarations: Declarations, report: Report, rewrite: () => void): void {
  const guarded = objectsOf(declarations).flatMap((type) =>
    type.fields
      .filter((field) => holdsRules(declarations, typeNameOf(field)))
      .map((field) => ({ type, field, held: typeNameOf(field) })),
  );
  rewrite();
  for (const { type, field, held } of guarded.filter(({ field, held }) => typeNameOf(field) !== held)) {
    take(field, "auth");
    mark(field, "auth", field.place, { rules: [] });
    report.warn(
      field.place,
      `Only the admin role may use \`${type.name}.${field.name}\`, since the \`@auth\` within \`${held}\` cannot hold in JSON. Move those rules to this field.`,
    );
  }
}

function holdsRules(declarations: Declarations, name: string): boolean {
  const reached = new Set<TypeDeclaration | undefined>([declarations.types.get(name)]);
  for (const type of reached) {
    if (!type || isMarked(type, "model")) continue;
    if ([type, ...type.fields].some((part) => isMarked(part, "auth"))) return true;
    for (const member of membersOf(declarations, type)) reached.add(member);
    for (const field of type.fields) reached.add(declarations.types.get(typeNameOf(field)));
  }
  return false;
}
