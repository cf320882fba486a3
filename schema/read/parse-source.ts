import { GraphQLError, parse, Source, type DefinitionNode } from "graphql";
import type { Report } from "../report.ts";
import { withoutBom } from "../without-bom.ts";
import { respell, type Respelled } from "./old-spellings.ts";

export interface ParsedSource extends Pick<Respelled, "words"> {
  readonly definitions: readonly DefinitionNode[];
}

const MAX_SYNTAX_ERRORS = 20;
const NEXT_DEFINITION = /^[ \t]*(?:extend\s+)?(?:type|interface|union|enum|input|scalar)[ \t]+[A-Za-z_]/gm;

/** Parses one file. After a syntax error it goes on at the next definition, to find the others. */
export function parseSource(given: Source, report: Report): ParsedSource {
  // A byte-order mark would count as a column.
  const body = withoutBom(given.body);
  const original = new Source(body, given.name);
  const respelled = respell(body);
  let { text } = respelled;

  for (let errors = 0; errors < MAX_SYNTAX_ERRORS && !isBlank(text); errors++) {
    try {
      const source = new Source(text, given.name);
      const { definitions } = parse(source);
      // Faults quote the line as it was written.
      source.body = body;
      return { definitions, words: respelled.words };
    } catch (error) {
      if (error instanceof RangeError) {
        report.error(
          { source: original, start: 0 },
          "The file nests lists or objects too deeply to be read.",
        );
        break;
      }
      if (!(error instanceof GraphQLError)) throw error;
      const start = error.positions?.[0] ?? 0;
      report.error({ source: original, start }, error.message + hint(text, start));
      NEXT_DEFINITION.lastIndex = start + 1;
      const next = NEXT_DEFINITION.exec(text)?.index ?? text.length;
      text = " ".repeat(next) + text.slice(next);
    }
  }
  return { definitions: [], words: respelled.words };
}

function isBlank(text: string): boolean {
  return !/[^\s,]/.test(text.replace(/#[^\r\n]*/g, ""));
}

function hint(text: string, start: number): string {
  const rest = text.slice(start, start + 12);
  if (rest === "") return " A `}` or `)` may be missing.";
  if (rest.startsWith("/")) return ' A comment starts with `#`, and a description is written in `"""`.';
  if (rest.startsWith(";")) return " Remove the `;`.";
  if (/^[“”‘’']/.test(rest)) return ' Write text in straight double quotes, `"`.';
  if (/^(model|datasource|generator)\b/.test(rest))
    return " This is Prisma's language, which needs a file of its own. In GraphQL, write `type User { name: String! }`.";
  return "";
}
