import { GraphQLError, parse, type DocumentNode } from "graphql";
import { limitExceeded, type Limits } from "../../base/limits.ts";
import { InvalidDocument } from "./invalid-document.ts";

/** Parses a document, which takes time and memory in proportion to its tokens. One with too many is given up. */
export function parseDocument(text: string, limits: Limits): DocumentNode {
  const { maxDocument, maxTokens } = limits;
  if (text.length > maxDocument) throw limitExceeded(limits, "maxDocument");
  // graphql-js keeps each comment, and each line of a block string, without counting it.
  if (text.length > maxTokens && hasMoreLines(text, maxTokens)) throw limitExceeded(limits, "maxTokens");
  try {
    return parse(text, { maxTokens });
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
    if (/^Syntax Error: Document contains more tha[nt] \d+ tokens/.test(error.message))
      throw limitExceeded(limits, "maxTokens");
    throw new InvalidDocument([error.toJSON()], "GRAPHQL_PARSE_FAILED");
  }
}

function hasMoreLines(text: string, limit: number): boolean {
  const lineBreak = /\r\n?|\n/g;
  for (let lines = 1; lineBreak.test(text); lines++) if (lines > limit) return true;
  return false;
}
