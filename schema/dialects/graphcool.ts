import { mark, take } from "../annotation.ts";
import { keyFieldsOf } from "../declarations.ts";
import type { SchemaDialect } from "./dialect.ts";

export const graphcool: SchemaDialect = {
  directives: { isUnique: [], defaultValue: "renamed" },
  scalars: { Json: "JSON" },
  rewrite({ types }) {
    for (const type of types.values()) {
      const key = keyFieldsOf(type);
      for (const field of type.fields) {
        // Graphcool asks for `@isUnique` on every id, where it adds nothing.
        const isKey = key.length === 1 && key[0] === field;
        for (const { place } of take(field, "isUnique"))
          if (!isKey) mark(field, "unique", place, { ignoreCase: true });
        for (const annotation of field.annotations)
          if (annotation.name === "defaultValue") annotation.name = "default";
      }
    }
  },
};
