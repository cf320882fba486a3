import type { Source } from "graphql";
import { mark } from "../../annotation.ts";
import type { Declarations, TypeDeclaration } from "../../declarations.ts";
import { didYouMean } from "../../did-you-mean.ts";
import type { Report } from "../../report.ts";
import { documented } from "./doc-comments.ts";
import { markKeys } from "./keys.ts";
import { checkAttributes } from "./known-attributes.ts";
import { parseBlocks } from "./parse-blocks.ts";
import { markRelations, type RelationSide } from "./relations.ts";
import { attributeOf, firstArgument, type Block, type Member, type Part } from "./syntax.ts";
import { timeFormatOf } from "./time-format.ts";
import { fieldFrom, SCALARS } from "./value-fields.ts";

type Blocks = ReadonlyMap<string, Block>;

/** Adds the types of a Prisma schema's files to the declarations, in our own spelling. */
export function readPrisma(
  sources: readonly Source[],
  { types, aliases, spellings }: Declarations,
  report: Report,
): void {
  const blocks = new Map<string, Block>();
  for (const block of sources.flatMap((source) => parseBlocks(source, report))) {
    if (blocks.has(block.name) || types.has(block.name))
      report.error(block.place, `\`${block.name}\` is declared twice. Rename or remove one.`);
    blocks.set(block.name, block);
  }
  // The types in a file that does not parse would all be reported as unknown.
  report.settle();
  aliases.set("Bytes", "Blob");
  if (sources.length > 0) spellings.prismaTimes = timeFormatOf(sources);

  const sides: RelationSide[] = [];
  for (const block of blocks.values()) {
    if (attributeOf(block, "ignore")) continue;
    for (const part of [block, ...block.members]) checkPart(part, report);
    types.set(
      block.name,
      block.kind === "enum" ? enumFrom(block, report) : objectFrom(block, blocks, sides, report),
    );
  }
  markRelations(sides, report);
}

function checkPart(part: Part, report: Report): void {
  checkAttributes(part, report);
  if (part.name.includes("-"))
    report.error(part.place, `A name cannot hold \`-\`. Rename \`${part.name}\`, and keep it in \`@map\`.`);
}

function emptyType(block: Block, kind: TypeDeclaration["kind"], report: Report): TypeDeclaration {
  return { ...documented(block, report), kind, fields: [], interfaces: [], members: [], values: [] };
}

function enumFrom(block: Block, report: Report): TypeDeclaration {
  const type = emptyType(block, "enum", report);
  for (const member of block.members) {
    const value = documented(member, report);
    const name = firstArgument(attributeOf(member, "map"), "name")?.text;
    if (name !== undefined && name !== member.name) mark(value, "db", member.place, { name });
    type.values.push(value);
  }
  return type;
}

function objectFrom(block: Block, blocks: Blocks, sides: RelationSide[], report: Report): TypeDeclaration {
  const type = emptyType(block, "object", report);
  for (const member of block.members.filter((each) => isServed(each, blocks, report))) {
    const field = fieldFrom(block, member, blocks, report);
    const target = blocks.get(member.type)?.kind;
    type.fields.push(field);
    if (target === "model" || target === "view") sides.push({ owner: type, field, member });
  }
  if (block.kind === "type") {
    mark(type, "embedded", block.place);
    return type;
  }

  const map = attributeOf(block, "map");
  if (map) mark(type, "db", map.place, { name: firstArgument(map, "name")?.text });
  if (block.kind === "view")
    mark(type, "model", block.place, { create: false, update: false, delete: false });
  markKeys(block, type, report);
  return type;
}

/** Prisma's own client leaves out the same fields. */
function isServed(member: Member, blocks: Blocks, report: Report): boolean {
  const { name, type, place } = member;
  const target = blocks.get(type);
  if (attributeOf(member, "ignore") || (target && attributeOf(target, "ignore"))) return false;
  if (target || Object.hasOwn(SCALARS, type)) return true;

  if (type === "Unsupported")
    report.warn(place, `\`${name}\` is left out, since its type is \`Unsupported\`.`);
  else
    report.error(
      place,
      `Unknown type \`${type}\`.${didYouMean(type, [...blocks.keys(), ...Object.keys(SCALARS)])}`,
    );
  return false;
}
