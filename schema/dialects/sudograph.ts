import { take } from "../annotation.ts";
import { typeNameOf } from "../declarations.ts";
import type { SchemaDialect } from "./dialect.ts";
import { keepUnpairedApart } from "./one-sided.ts";

/** Sudograph's `@relation(name:)`, `Date` and `Blob` are ours already. The engine adds the rest of its API. */
export const sudograph: SchemaDialect = {
  directives: {},
  rewrite(declarations, report) {
    const { types, roots, chosen, spellings } = declarations;
    // Its fields are settings for Sudograph's code generator, such as `exportGeneratedInitFunction: false`.
    const settings = types.get("SudographSettings");
    types.delete("SudographSettings");
    if (!settings && chosen !== "sudograph") return;

    spellings.sudograph = chosen === "sudograph" ? "whole" : "additions";
    keepUnpairedApart(declarations, chosen === "sudograph" ? "all" : "ambiguous");
    for (const field of settings?.fields ?? []) {
      if (field.name === "clearMutation" && typeNameOf(field) === "true")
        report.warn(
          field.place,
          "There is no `clear` mutation here. Use `deleteMany…(all: true)`, or `engine.fork()` in tests.",
        );
    }
    for (const field of [...roots.keys()].flatMap(({ fields }) => fields)) {
      for (const { place } of declarations.directives.has("canister") ? [] : take(field, "canister"))
        report.warn(place, `\`@canister\` has no effect here. Answer \`${field.name}\` with a hook.`);
    }
  },
};
