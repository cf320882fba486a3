import { annotationOf, isMarked } from "../annotation.ts";
import { builtInDirectives } from "../built-in-directives.ts";
import type { Compilation } from "../compilation.ts";
import type { Declaration } from "../declarations.ts";

const ON_EMBEDDED_FIELDS = [
  ...["id", "default", "relation", "createdAt", "updatedAt", "readOnly", "writeOnly", "hidden", "field"],
  ...["constraint", "scalar", "resolver", "mock", "rename", "migrationValue", "allow"],
];

/** A directive stands only where it has an effect, so that no one relies on one that has none. */
export function directiveOwners({ declarations, roles, report }: Compilation): void {
  function allowOnly(part: Declaration, allowed: readonly string[], reason: string): void {
    for (const { name, place } of part.annotations) {
      if (
        builtInDirectives.has(name) &&
        name !== "deprecated" &&
        !declarations.directives.has(name) &&
        !allowed.includes(name)
      )
        report.error(place, `\`@${name}\` has no effect here: ${reason}`);
    }
  }

  for (const type of declarations.types.values()) {
    const role = roles.get(type);
    if (declarations.roots.has(type)) {
      for (const part of [type, ...type.fields])
        allowOnly(
          part,
          ["allow", "resolver", "action"],
          `hooks answer the fields of \`${type.name}\`. Remove it.`,
        );
    } else if (role === "answered" && type.kind === "object") {
      for (const field of type.fields)
        allowOnly(
          field,
          [],
          `only hooks return \`${type.name}\`. Remove it, or give the type a key to store it.`,
        );
    } else if (role === "embedded") {
      const fix = isMarked(type, "embedded")
        ? "Remove it, or `@embedded`."
        : "Remove it, or mark the type `@model`.";
      const reason = `\`${type.name}\` is embedded, and has no table. ${fix}`;
      allowOnly(type, ["embedded", "rename", "timestamps"], reason);
      for (const field of type.fields) allowOnly(field, ON_EMBEDDED_FIELDS, reason);
    }

    for (const field of declarations.roots.has(type) ? [] : type.fields) {
      const action = annotationOf(field, "action");
      if (action && role !== "answered" && role !== "embedded")
        report.error(
          action.place,
          "`@action` goes on a field of `Query` or `Mutation`. Move the field there.",
        );
      else if (isMarked(field, "resolver"))
        allowOnly(
          field,
          ["resolver", "allow"],
          `a hook answers \`${type.name}.${field.name}\`, so it is not stored. Remove it.`,
        );
      else if (isMarked(field, "matches"))
        allowOnly(
          field,
          ["matches", "allow"],
          `a filter answers \`${type.name}.${field.name}\`, so it is not stored. Remove it.`,
        );
    }
  }
}
