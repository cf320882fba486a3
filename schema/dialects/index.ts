import type { Declarations } from "../declarations.ts";
import type { Report } from "../report.ts";
import type { SchemaDialect } from "./dialect.ts";
import { graphback } from "./graphback.ts";
import { graphcool } from "./graphcool.ts";
import { nounAndVerb } from "./noun-and-verb.ts";
import { prisma } from "./prisma.ts";
import { sgraph } from "./sgraph.ts";
import { sudograph } from "./sudograph.ts";

// sGraph comes before Graphback, which takes the `@crud` by which both may be known.
const DIALECTS: readonly SchemaDialect[] = [sudograph, graphcool, prisma, sgraph, graphback, nounAndVerb];

export const borrowedDirectives: ReadonlySet<string> = new Set(
  DIALECTS.flatMap(({ directives }) => directives),
);

export function rewriteDialects(declarations: Declarations, report: Report): void {
  for (const dialect of DIALECTS) {
    for (const [name, builtIn] of Object.entries(dialect.scalars ?? {}))
      declarations.aliases.set(name, builtIn);
    dialect.rewrite(declarations, report);
  }
}
