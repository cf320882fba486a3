import type { Location, StringValueNode } from "graphql";
import type { Annotation } from "../annotation.ts";
import { LATER_DIRECTIVES, nearMiss } from "../built-in-directives.ts";
import { isForeignAccessDirective } from "../foreign-access.ts";
import type { Report } from "../report.ts";
import { Scanner, Unreadable } from "./scanner.ts";

export interface Description {
  /** The prose that is left, if any is. */
  readonly description: string | undefined;
  readonly annotations: Annotation[];
}

const NAME = /[ \t]*@([A-Za-z_]\w*)(?![\w@/-])/y;
const NOTHING_MORE = /[ \t,]*(?:$|@[A-Za-z_])/my;

/**
 * Takes the annotations out of a description. One stands at the start of a line, or after another.
 * An unknown name that prose follows, as in `@see the manual`, is prose too.
 */
export function readDescription(
  node: StringValueNode | undefined,
  isKnown: (name: string) => boolean,
  report: Report,
): Description {
  if (!node?.value.includes("@")) return { description: node?.value, annotations: [] };
  const text = node.value.replace(/\r\n?/g, "\n");
  const placeAt = placesIn(node, text);
  const annotations: Annotation[] = [];
  const lines: string[] = [];

  for (let start = 0; start <= text.length;) {
    let at = start;
    for (let next; (next = annotationAt(text, at, placeAt, isKnown, report)); at = next.end) {
      if (next.annotation) annotations.push(next.annotation);
    }
    const end = text.includes("\n", at) ? text.indexOf("\n", at) : text.length;
    const prose = at === start ? text.slice(at, end) : text.slice(at, end).trim();
    if (at === start || prose) lines.push(prose);
    start = end + 1;
  }
  if (annotations.length === 0) return { description: node.value, annotations };
  return { description: lines.join("\n").trim() || undefined, annotations };
}

function annotationAt(
  text: string,
  at: number,
  placeAt: (offset: number) => Location | undefined,
  isKnown: (name: string) => boolean,
  report: Report,
): { annotation?: Annotation; end: number } | undefined {
  NAME.lastIndex = at;
  const name = NAME.exec(text)?.[1];
  if (!name) return undefined;

  const place = placeAt(text.indexOf("@", at));
  const scanner = new Scanner(text, NAME.lastIndex, place);
  const meant =
    (isKnown(name) && !LATER_DIRECTIVES.includes(name)) ||
    isForeignAccessDirective(name) ||
    nearMiss(name) !== undefined;
  const annotation: Annotation = { name, arguments: new Map(), place, inDescription: true };
  try {
    readArguments(scanner, annotation, meant);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    if (!meant) return undefined;
    report.error(place, `The arguments of \`@${name}\` cannot be read: expected ${error.message}.`);
    return { end: scanner.at };
  }
  if (!meant && !scanner.sees(NOTHING_MORE)) return undefined;
  scanner.take(/[ \t]*,/y);
  return { annotation, end: scanner.at };
}

function readArguments(scanner: Scanner, annotation: Annotation, meant: boolean): void {
  // With a space before it, a bracket may also open a remark: `@hidden (for now)`.
  if (scanner.take(/\(|[ \t]+\((?=\s*\w+\s*:)/y)) {
    for (const [name, value] of scanner.entries(")")) annotation.arguments.set(name, value);
    return;
  }
  if (!meant) return;

  // Graphback's first spellings: `@db.primary`, `@crud.create: false` and `@oneToMany field: 'note'`.
  const dotted = scanner.take(/\.([A-Za-z_]\w*)([ \t]*:)?/y);
  if (dotted) {
    annotation.arguments.set(
      dotted[1]!,
      dotted[2] ? scanner.value() : new Scanner("true", 0, undefined).value(),
    );
    return;
  }
  for (let key; (key = scanner.take(/[ \t,]+(\w+):(?=[ \t]*(?:['"[{\d]|true\b|false\b))/y));) {
    annotation.arguments.set(key[1]!, scanner.value());
  }
  if (annotation.arguments.size === 0 && (annotation.name === "scalar" || annotation.name === "mock")) {
    annotation.word = scanner.take(/[ \t]+([A-Za-z_][\w.]*)/y)?.[1];
  }
}

/** A description's value has lost its indentation and escapes, but has the same `@` signs as its source. */
function placesIn({ loc }: StringValueNode, text: string): (offset: number) => Location | undefined {
  const signs = (within: string): number[] => [...within.matchAll(/@/g)].map(({ index }) => index);
  const written = signs(loc?.source.body.slice(loc.start, loc.end) ?? "");
  const offsets = new Map(signs(text).map((offset, nth) => [offset, written[nth] ?? 0]));
  return (offset) => loc && ({ ...loc, start: loc.start + offsets.get(offset)! } as Location);
}
