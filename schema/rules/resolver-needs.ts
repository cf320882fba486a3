import { annotationOf, placeOf } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";

/** `@resolver(needs:)` names stored fields of its own type. */
export function resolverNeeds(compilation: Compilation): void {
  for (const type of compilation.composites()) {
    for (const field of type.fields.values()) {
      if (field.kind !== "resolved" || !field.needs) continue;
      const place = placeOf(annotationOf(compilation.sourceOf(field), "resolver")!, "needs");
      for (const name of field.needs) compilation.storedField(type, name, place);
    }
  }
}
