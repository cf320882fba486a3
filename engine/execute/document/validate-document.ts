import { validate, type DocumentNode, type GraphQLError, type GraphQLSchema } from "graphql";
import type { Budget } from "../../base/limits.ts";
import { locationsOf } from "../../base/result.ts";
import { InvalidDocument } from "./invalid-document.ts";
import { isPlainlyValid } from "./plainly-valid.ts";
import { meterFor, tooRepetitive } from "./validation-meter.ts";
import { rulesFor } from "./validation-rules.ts";

const MAX_LOCATIONS = 100;

/** Throws unless a document is valid, and can be shown to be so within the budget. */
export function validateDocument(schema: GraphQLSchema, document: DocumentNode, budget: Budget): void {
  if (isPlainlyValid(schema, document)) return budget.foresee(0);
  const { source } = document.loc!;
  const text = source.body;
  let errors: readonly GraphQLError[];
  // graphql-js searches the text for the line of each node in an error, and one error may name 100,000 nodes.
  source.body = "";
  try {
    errors = validate(schema, document, [...meterFor(text, budget), ...rulesFor(text)]);
  } finally {
    source.body = text;
  }

  // graphql-js gives up, with an error that has no place, on fields that would take too long to compare.
  if (errors.length === 1 && !errors[0]!.nodes) throw tooRepetitive();
  if (errors.length === 0) return budget.foresee(0);
  throw new InvalidDocument(
    errors.map(({ message, nodes }) => ({
      message,
      ...(nodes && { locations: locationsOf(nodes.slice(0, MAX_LOCATIONS)) }),
    })),
    "GRAPHQL_VALIDATION_FAILED",
  );
}
