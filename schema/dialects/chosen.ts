import { Source } from "graphql";
import { withoutBom } from "../without-bom.ts";

/** The dialects in which some schemas mean more than the engine may assume. */
export const CHOICES = ["sudograph", "amplify", "amplify-auth", "the-graph", "data-connect"] as const;

export type Choice = (typeof CHOICES)[number];

const COMMENT = /^#[ \t]*sdlite-dialect:[ \t]*(\S*)[ \t]*\r?$/m;

/** The dialect that a comment in one of the files names, as it is written there, with its place. */
export function chosenIn(
  sources: readonly Source[],
): { name: string; source: Source; start: number } | undefined {
  for (const source of sources) {
    const match = COMMENT.exec(withoutBom(source.body));
    if (match) return { name: match[1]!, source, start: match.index };
  }
  return undefined;
}

export function commentFor(dialect: Choice): string {
  return `# sdlite-dialect: ${dialect}`;
}

/** Writes the choice into the files, so that a database which records them also records it. */
export function withDialect(sources: readonly Source[], dialect: Choice | undefined): readonly Source[] {
  if (dialect === undefined || chosenIn(sources)?.name === dialect) return sources;
  return sources.map(({ body, name }, index) => {
    const rest = withoutBom(body).replace(COMMENT, "");
    return new Source(index === 0 ? `${rest}\n${commentFor(dialect)}\n` : rest, name);
  });
}
