import type { Source } from "graphql";
import type { Declarations } from "../declarations.ts";
import { CHOICES, chosenIn } from "../dialects/chosen.ts";
import { borrowedDirectives, rewriteDialects } from "../dialects/index.ts";
import { listed, type Report } from "../report.ts";
import { directiveUses } from "../rules/directive-uses.ts";
import { declare } from "./declare.ts";
import { isPrisma } from "./is-prisma.ts";
import { parseSource } from "./parse-source.ts";

/** Adds the types of files that are not GraphQL. */
export type Reader = (sources: readonly Source[], declarations: Declarations, report: Report) => void;

/** Prisma's parser is loaded only for a schema that needs it. */
export async function readerFor(sources: readonly Source[]): Promise<Reader | undefined> {
  return sources.some(isPrisma) ? (await import("./prisma/index.ts")).readPrisma : undefined;
}

/** A schema's files as declarations, in our own spelling, whose directives all fit. */
export function readDeclarations(
  sources: readonly Source[],
  report: Report,
  readPrisma?: Reader,
): Declarations {
  const prisma = readPrisma ? sources.filter(isPrisma) : [];
  const files = sources
    .filter((source) => !prisma.includes(source))
    .map((source) => parseSource(source, report));
  const chosen = chosenIn(sources);
  if (chosen && !CHOICES.some((name) => name === chosen.name))
    report.error(chosen, `There is no dialect \`${chosen.name}\` to choose. Write ${listed(CHOICES, "or")}.`);
  // The types in a file that does not parse would all be reported as unknown.
  report.settle();

  const declarations = declare(files, borrowedDirectives, report);
  declarations.chosen = chosen?.name;
  readPrisma?.(prisma, declarations, report);
  rewriteDialects(declarations, report);
  directiveUses(declarations, report);
  return declarations;
}
