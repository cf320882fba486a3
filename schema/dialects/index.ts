import { annotationsOf } from "../annotation.ts";
import type { Declarations } from "../declarations.ts";
import type { Report } from "../report.ts";
import { amplify } from "./amplify/index.ts";
import { dataConnect } from "./data-connect/index.ts";
import type { SchemaDialect } from "./dialect.ts";
import { graphback } from "./graphback.ts";
import { graphcool } from "./graphcool.ts";
import { nounAndVerb } from "./noun-and-verb.ts";
import { prisma } from "./prisma.ts";
import { sgraph } from "./sgraph.ts";
import { sudograph } from "./sudograph.ts";
import { theGraph } from "./the-graph.ts";
import { warnOfOtherArguments } from "./other-arguments.ts";

// sGraph comes before Graphback, which takes the `@crud` by which both may be known.
// Amplify comes before sGraph for the same reason: both have `@hasMany`.
const DIALECTS: readonly SchemaDialect[] = [
  sudograph,
  amplify,
  theGraph,
  dataConnect,
  graphcool,
  prisma,
  sgraph,
  graphback,
  nounAndVerb,
];

export const borrowedDirectives: ReadonlySet<string> = new Set(
  DIALECTS.flatMap(({ directives }) => Object.keys(directives)),
);

export function rewriteDialects(declarations: Declarations, report: Report): void {
  for (const dialect of DIALECTS) {
    for (const [name, builtIn] of Object.entries(dialect.scalars ?? {}))
      declarations.aliases.set(name, builtIn);
    checkArguments(dialect, declarations, report);
    dialect.rewrite(declarations, report);
  }
}

function checkArguments({ directives }: SchemaDialect, { types }: Declarations, report: Report): void {
  const names = Object.keys(directives);
  for (const type of names.length > 0 ? types.values() : []) {
    for (const annotation of [type, ...type.fields].flatMap((part) => annotationsOf(part, ...names))) {
      const honoured = directives[annotation.name]!;
      if (honoured !== "renamed") warnOfOtherArguments(annotation, honoured, report);
    }
  }
}
