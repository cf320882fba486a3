import { typeNameOf, type TypeDeclaration } from "../declarations.ts";
import type { Report } from "../report.ts";

/** Leaves out each field that takes or returns a type of a tool's own API, since it has nothing to refer to here. */
export function dropFieldsOfGeneratedTypes(
  type: TypeDeclaration,
  tool: string,
  isGenerated: (name: string) => boolean,
  report: Report,
): void {
  type.fields = type.fields.filter((field) => {
    const generated = [field, ...field.arguments].map(typeNameOf).find(isGenerated);
    if (generated)
      report.warn(
        field.place,
        `\`${type.name}.${field.name}\` is left out, since ${tool} made its \`${generated}\`. Declare that type to keep the field.`,
      );
    return !generated;
  });
}
