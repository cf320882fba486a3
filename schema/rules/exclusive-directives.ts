import { annotationsOf } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import { MANAGED } from "../passes/declare-fields.ts";

const VISIBILITY = ["readOnly", "writeOnly", "createOnly", "hidden"];

/** A field has no directive of the first list together with another of the second. */
const EXCLUSIONS: readonly (readonly [readonly string[], readonly string[]])[] = [
  [VISIBILITY, VISIBILITY],
  [MANAGED, MANAGED],
  [["password"], ["readOnly", "id", "unique", "default", "migrationValue", "computed", ...MANAGED]],
  [
    ["computed"],
    ["id", "default", "migrationValue", "writeOnly", "createOnly", "constraint", "mock", ...MANAGED],
  ],
  [["id"], ["updatedAt", "deletedAt", "updatedBy", "deletedBy", "version"]],
  [["immutable"], ["updatedAt", "updatedBy", "version"]],
];

export function exclusiveDirectives({ declarations, report }: Compilation): void {
  for (const field of [...declarations.types.values()].flatMap(({ fields }) => fields)) {
    for (const [these, those] of field.annotations.length > 1 ? EXCLUSIONS : []) {
      const [first] = annotationsOf(field, ...these);
      const second = first && annotationsOf(field, ...those).find(({ name }) => name !== first.name);
      if (second)
        report.error(
          second.place,
          `\`@${first.name}\` and \`@${second.name}\` exclude each other. Keep one.`,
        );
    }
  }
}
