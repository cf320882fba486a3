import { annotationOf, mark, textOf } from "../annotation.ts";
import type { SchemaDialect } from "./dialect.ts";

/** Noun & Verb's other annotations are ours already. */
export const nounAndVerb: SchemaDialect = {
  directives: {},
  rewrite({ types }) {
    for (const field of [...types.values()].flatMap(({ fields }) => fields)) {
      const scalar = annotationOf(field, "scalar");
      if (scalar) mark(field, "scalar", scalar.place, { name: scalar.word });

      const mock = annotationOf(field, "mock");
      if (mock)
        mark(field, "mock", mock.place, {
          with: (mock.word ?? textOf(mock, "with"))?.replace(/^mocker\./, ""),
        });
    }
  },
};
