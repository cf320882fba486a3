import { Kind, type Location } from "graphql";
import type { Annotation } from "../../annotation.ts";
import { builtInDirectives, nearMiss } from "../../built-in-directives.ts";
import type { Declaration } from "../../declarations.ts";
import { isForeignAccessDirective } from "../../foreign-access.ts";
import type { Report } from "../../report.ts";
import { readDescription } from "../description.ts";
import type { Part } from "./syntax.ts";

/** Prisma has attributes for these, so in a comment they are prose or another generator's. */
const PRISMAS_OWN = ["id", "unique", "index", "default", "relation", "db", "updatedAt", "model", "field"];
/** How other generators keep a field out of their API. */
const HIDES = /^@(HideField|TypeGraphQL\.omit|DtoEntityHidden|omit)\b/i;
/** The policies that ZenStack leaves in the schema that it generates. Our `@allow` has named arguments. */
const POLICY = /^@@?(allow|deny)(?=\(\s*['"])/;

/** A part's name and description, with the annotations in its `///` comments, as Noun & Verb writes them. */
export function documented({ name, place, comments }: Part, report: Report): Declaration {
  const annotations: Annotation[] = [];
  const prose: string[] = [];

  for (const { start, text } of comments) {
    const loc = { source: place.source, start, end: start + text.length + 4 } as Location;
    const hiding = HIDES.exec(text)?.[0];
    if (hiding) {
      report.warnUnprotected(
        loc,
        `\`${hiding}\` has no effect here, so \`${name}\` is in the API. Write \`/// @hidden\` or \`/// @writeOnly\`.`,
      );
    }
    const policy = POLICY.exec(text)?.[0];
    if (policy) {
      report.warnUnprotected(
        loc,
        `\`${policy}\` is another tool's policy and has no effect here, so \`${name}\` is unprotected. Write \`/// @allow(role:, to:)\` rules instead.`,
      );
    }
    if (policy || !isAnnotation(text)) {
      prose.push(text);
      continue;
    }
    const read = readDescription({ kind: Kind.STRING, value: text, loc }, isOurs, report);
    annotations.push(...read.annotations);
    if (read.description) prose.push(read.description);
  }
  return { name, place, annotations, description: prose.join("\n").trim() || undefined };
}

function isOurs(name: string): boolean {
  return builtInDirectives.has(name);
}

/** Many generators read these comments, so a name that is not ours, or a slip for one, stays prose. */
function isAnnotation(line: string): boolean {
  const name = /^@(\w+)(?![\w.])/.exec(line)?.[1];
  if (name === undefined) return false;
  const meant = nearMiss(name);
  return meant === undefined ? isForeignAccessDirective(name) : !PRISMAS_OWN.includes(meant);
}
