import { specifiedScalarTypes, type Source } from "graphql";
import { directiveDeclarations } from "../../../schema/directives.ts";
import type { Model } from "../../../schema/model.ts";

/** What an editor lacks to accept a schema: the built-in directives, and the built-in scalars that it leaves undeclared. */
export function printDeclarations(model: Model, sources: readonly Source[]): string {
  const text = sources.map(({ body }) => body).join("\n");
  const scalars = [...model.scalars.keys(), "Date"].filter(
    (name) =>
      !specifiedScalarTypes.some((specified) => specified.name === name) &&
      new RegExp(`:[\\s[]*${name}\\b`).test(text) &&
      !new RegExp(`\\b(scalar|type|enum|input|interface|union)\\s+${name}\\b`).test(text),
  );
  return [...scalars.map((name) => `scalar ${name}`), directiveDeclarations].join("\n\n");
}
