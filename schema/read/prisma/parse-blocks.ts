import { getSchema, PrismaParser, VisitorClassFactory } from "@mrleebo/prisma-ast";
import type * as Ast from "@mrleebo/prisma-ast";
import { Source, type Location } from "graphql";
import type { Report } from "../../report.ts";
import { withoutBom } from "../../without-bom.ts";
import type { Attribute, Block, Member, Part, Value } from "./syntax.ts";
import { tidyText, type DocComment } from "./tidy-text.ts";

type PlaceOf = (node: object) => Location;

const parser = new PrismaParser({ nodeLocationTracking: "full", skipValidations: true } as never);
const visitor = new (VisitorClassFactory(parser))();

/** The models, views, composite types and enums of one file. A datasource and a generator say nothing of the data. */
export function parseBlocks(given: Source, report: Report): Block[] {
  const source = new Source(withoutBom(given.body).replace(/\r(?!\n)/g, "\n"), given.name);
  const { text, comments, stray } = tidyText(source.body);
  if (stray !== undefined) {
    const fix =
      source.body[stray] === '"'
        ? "Close the text, and write a backslash as `\\\\`."
        : "Remove it, or keep such a name in `@map`.";
    report.error({ source, start: stray }, `Syntax Error: Unexpected \`${source.body[stray]}\`. ${fix}`);
    return [];
  }

  let list: Ast.Block[];
  try {
    ({ list } = getSchema(text, { parser, visitor }));
  } catch (error) {
    const { token } = error as { token?: { image: string; startOffset: number } };
    const unknown = /^(?!(?:model|view|type|enum|datasource|generator)\b)\w+(?=[ \t]+\w+\s*\{)/m.exec(text);
    if (!token && !unknown) throw error;
    const found = token ? token.image.trim() : unknown![0];
    const start = token ? token.startOffset : unknown!.index;
    report.error(
      { source, start: Number.isNaN(start) ? text.trimEnd().length : start },
      `Syntax Error: Prisma's language does not allow ${found ? `\`${found}\`` : "the line or the file to end"} here.`,
    );
    return [];
  }

  // The parser takes `name = value` in a model, and gives undefined for it.
  const faulty = list.find((node) => "properties" in node && node.properties?.some((each) => !each));
  if (faulty) {
    const from = (faulty as Ast.Model).location!.startOffset;
    const start =
      from +
      text
        .slice(from)
        .replace(/"(?:\\.|[^"\\])*"/g, (each) => " ".repeat(each.length))
        .indexOf("=");
    report.error({ source, start }, "Syntax Error: Prisma's language does not allow `=` here.");
    return [];
  }

  const placeOf: PlaceOf = (node) => {
    const start = (node as { location: { startOffset: number } }).location.startOffset;
    return { source, start, end: start } as Location;
  };
  const blocks = list.flatMap((node) => blockFrom(node, placeOf) ?? []);
  for (const part of blocks.flatMap((block) => [block, ...block.members])) keepAccents(part);
  attach(comments, blocks, source.body, text);
  return blocks;
}

function blockFrom(node: Ast.Block, placeOf: PlaceOf): Block | undefined {
  if (!("properties" in node || "enumerators" in node)) return undefined;
  const contents = (node.type === "enum" ? node.enumerators : node.properties) ?? [];
  return {
    kind: node.type,
    name: node.name,
    place: placeOf(node),
    comments: [],
    attributes: contents.flatMap((each) => (each.type === "attribute" ? [attributeFrom(each, placeOf)] : [])),
    members: contents.flatMap((each) =>
      each.type === "field" || each.type === "enumerator" ? [memberFrom(each, placeOf)] : [],
    ),
  };
}

function memberFrom(node: Ast.Field | Ast.Enumerator, placeOf: PlaceOf): Member {
  const field = node.type === "field" ? node : undefined;
  return {
    name: node.name,
    place: placeOf(node),
    comments: [],
    attributes: (node.attributes ?? []).map((each) => attributeFrom(each, placeOf)),
    type: field ? valueFrom(field.fieldType).text : "",
    list: field?.array ?? false,
    optional: field?.optional ?? false,
  };
}

function attributeFrom(node: Ast.Attr, placeOf: PlaceOf): Attribute {
  const entries = (node.args ?? []).map(({ value }, position): [string, Value] => [
    typeof value === "object" && value !== null && "key" in value ? value.key : String(position),
    valueFrom(value),
  ]);
  const name = node.group ? `${node.group}.${node.name}` : node.name;
  return { name, place: placeOf(node), arguments: new Map(entries) };
}

function valueFrom(node: Ast.Value | Ast.KeyValue): Value {
  if (typeof node !== "object" || node === null) {
    const text = String(node);
    return text.startsWith('"')
      ? { kind: "text", text: JSON.parse(text.replaceAll("\t", "\\t")) as string, items: [] }
      : { kind: "word", text, items: [] };
  }
  if (Array.isArray(node)) return { kind: "list", text: "", items: node.map(valueFrom) };
  switch (node.type) {
    case "keyValue":
      return valueFrom(node.value);
    case "function":
      return { kind: "call", text: node.name, items: (node.params ?? []).map(valueFrom) };
    case "array":
      return valueFrom(node.args ?? []);
    case "object":
      return { kind: "list", text: "", items: node.properties.map(valueFrom) };
  }
}

/** A name that lost its accents still has them in the database. */
function keepAccents({ name, place, attributes }: Part): void {
  const words =
    place.source.body.slice(place.start, place.start + name.length + 40).match(/[\p{L}\w-]+/gu) ?? [];
  const written = words.slice(0, 2).find((word) => word.normalize("NFD").replace(/\p{M}/gu, "") === name);
  if (written === undefined || written === name || attributes.some((each) => each.name === "map")) return;
  attributes.push({
    name: "map",
    place,
    arguments: new Map([["0", { kind: "text", text: written, items: [] }]]),
  });
}

/** A comment belongs to what stands before it on its line, or else to what comes next in its block. */
function attach(comments: readonly DocComment[], blocks: readonly Block[], body: string, text: string): void {
  const parts: Part[] = blocks.flatMap((block) => [block, ...block.members]);
  let next = 0;
  for (const comment of comments) {
    while (next < parts.length && parts[next]!.place.start < comment.start) next++;
    const [before, after] = [parts[next - 1], parts[next]];
    const endsLine = /\S/.test(text.slice(body.lastIndexOf("\n", comment.start) + 1, comment.start));
    const endsAttribute = endsLine && before && text.slice(before.place.start, comment.start).includes("@@");
    if (endsLine && !endsAttribute) before?.comments.push(comment);
    else if (!endsLine && after && !text.slice(comment.start, after.place.start).includes("}"))
      after.comments.push(comment);
  }
}
