import { getOperationAST, Kind, parse, print, visit, type ASTVisitor } from "graphql";
import { memoize } from "../base/memoize.ts";
import type { OperationRequest } from "../execute/context/execution.ts";
import type { Operation } from "../execute/document/documents.ts";
import type { OperationKind } from "./metrics.ts";

const MAX_FIELDS = 8;
const MAX_NAME = 80;
/** In characters. A longer document is not printed, so that failing costs the server little. */
const MAX_DOCUMENT = 4000;
/** Printing indents each level anew, so its work grows faster than a deep document does. */
const MAX_TOKENS = 600;

export interface Heading {
  readonly kind: OperationKind;
  readonly name: string | null;
  /** The first of its root fields. */
  readonly fields: readonly string[];
}

/** An operation, which need not be valid. */
export type Parsed = Pick<Operation, "kind" | "name" | "node" | "fragments">;
export type Sent = Partial<Pick<OperationRequest, "query" | "operationName">>;

/** The operation of a request that was refused. In text that does not parse, a password could pass for a name. */
export function parsedFrom({ query, operationName }: Sent): Parsed | undefined {
  if (typeof query !== "string" || query.length > MAX_DOCUMENT) return undefined;
  try {
    const document = parse(query, { maxTokens: MAX_TOKENS });
    const node = getOperationAST(document, operationName);
    const fragments = document.definitions.filter((each) => each.kind === Kind.FRAGMENT_DEFINITION);
    if (!node) return undefined;
    const byName = new Map(fragments.map((each) => [each.name.value, each]));
    return { kind: node.operation, name: node.name?.value, node, fragments: byName };
  } catch {
    return undefined;
  }
}

const INVALID = JSON.stringify({ kind: "invalid", name: null, fields: [] } satisfies Heading);

/** A `Heading` as JSON. A name from the document is a slice of its text, and would keep all of that in memory. */
export function headingOf(operation: Parsed | undefined): string {
  return operation ? knownHeading(operation) : INVALID;
}

const knownHeading = memoize(({ kind, name, node }: Parsed): string => {
  const fields = node.selectionSet.selections
    .slice(0, MAX_FIELDS)
    .map((each) => (each.kind === Kind.FIELD ? each.name.value.slice(0, MAX_NAME) : "…"));
  return JSON.stringify({ kind, name: name?.slice(0, MAX_NAME) ?? null, fields } satisfies Heading);
});

const elided = () => ({ kind: Kind.ENUM, value: "…" });
const WITHOUT_VALUES: ASTVisitor = {
  StringValue: elided,
  IntValue: elided,
  FloatValue: elided,
  BooleanValue: elided,
  EnumValue: { leave: elided },
};

/** The operation with `…` in the place of each value. Empty where it is too long. */
export const outlineOf = memoize(({ node, fragments }: Parsed): string => {
  if ((node.loc?.source.body.length ?? Infinity) > MAX_DOCUMENT) return "";
  const text = [node, ...fragments.values()].map((each) => print(visit(each, WITHOUT_VALUES))).join("\n\n");
  return structuredClone(text.slice(0, 2 * MAX_DOCUMENT));
});
