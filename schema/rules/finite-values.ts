import { isMarked } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import { shapeOf, typeNameOf, type TypeDeclaration } from "../declarations.ts";

/** No embedded type or input type requires itself, since no value of it could then be written. */
export function finiteValues({ declarations, roles, report }: Compilation): void {
  const isNested = (type: TypeDeclaration): boolean =>
    type.kind === "input" || roles.get(type) === "embedded";
  const states = new Map<TypeDeclaration, "open" | "done">();

  function visit(type: TypeDeclaration): void {
    states.set(type, "open");
    for (const field of type.fields) {
      const { required, list } = shapeOf(field.type);
      const inner = declarations.types.get(typeNameOf(field));
      if (!required || list || !inner || !isNested(inner) || isMarked(field, "resolver")) continue;
      if (states.get(inner) === "open")
        report.error(
          field.place,
          `Through \`${type.name}.${field.name}\`, every \`${inner.name}\` holds another without end. Remove its \`!\`.`,
        );
      else if (!states.has(inner)) visit(inner);
    }
    states.set(type, "done");
  }
  for (const type of declarations.types.values()) if (isNested(type) && !states.has(type)) visit(type);
}
