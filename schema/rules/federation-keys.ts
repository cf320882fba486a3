import { annotationsOf, textOf } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";

/** A subgraph resolves an entity by its own key alone, so a `@key` that the schema declares on other fields is idle. */
export function federationKeys(compilation: Compilation): void {
  for (const type of compilation.model.types.values()) {
    const own = type.key.fields.map(({ name }) => name).sort();
    for (const key of annotationsOf(compilation.declarationOf(type), "key")) {
      const written = textOf(key, "fields");
      const names = written?.replace(/\{[^]*?\}/g, " ").match(/\w+/g);
      if (!names || names.sort().join() === own.join()) continue;
      compilation.report.warn(
        key.place,
        `\`@key(fields: "${written}")\` has no effect: a subgraph finds \`${type.name}\` by its key, \`${own.join(" ")}\`. To make other fields the key, mark them \`@id\`.`,
      );
    }
  }
}
