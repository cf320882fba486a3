import { mark } from "../../annotation.ts";
import { impliedField, typeNode, type FieldDeclaration } from "../../declarations.ts";
import type { Report } from "../../report.ts";
import { markDefault } from "./defaults.ts";
import { documented } from "./doc-comments.ts";
import { attributeOf, firstArgument, type Block, type Member } from "./syntax.ts";

export const SCALARS: Readonly<Record<string, string>> = {
  String: "String",
  Boolean: "Boolean",
  Int: "Int",
  BigInt: "BigInt",
  Float: "Float",
  Decimal: "Decimal",
  DateTime: "DateTime",
  Json: "JSON",
  Bytes: "Blob",
};
const NATIVE_TIMES: Readonly<Record<string, string>> = { Date: "LocalDate", Time: "Time", Timetz: "Time" };
const NATIVE_RANGES: Readonly<Record<string, readonly [number, number]>> = {
  SmallInt: [-32768, 32767],
  Int2: [-32768, 32767],
  UnsignedSmallInt: [0, 65535],
  UnsignedTinyInt: [0, 255],
};
/** PostgreSQL refuses any other text in columns of these types. */
const NATIVE_MOCKS: Readonly<Record<string, string>> = {
  Uuid: "faker.string.uuid",
  Inet: "faker.internet.ipv4",
};

/** A field of a model or of a composite type, with all that its own attributes say. Relations are paired later. */
export function fieldFrom(
  block: Block,
  member: Member,
  blocks: ReadonlyMap<string, Block>,
  report: Report,
): FieldDeclaration {
  const { list, optional, place } = member;
  const type = typeNode(typeNameFor(member, blocks), { list, required: !optional, itemsRequired: list });
  const field = { ...impliedField(member.name, type, place), ...documented(member, report) };

  const map = attributeOf(member, "map");
  const column = firstArgument(map, "name")?.text;
  if (map && block.kind === "type")
    report.warn(
      map.place,
      `\`@map\` has no effect in a composite type, whose JSON holds \`${member.name}\`.`,
    );
  else if (map && !blocks.get(member.type)?.kind.match(/model|view/))
    mark(field, "db", map.place, { name: column });

  const [given, updatedAt] = [attributeOf(member, "default"), attributeOf(member, "updatedAt")];
  if (updatedAt) mark(field, "updatedAt", updatedAt.place);
  else if (given) markDefault(field, given, attributeOf(member, "id") !== undefined, report);
  if (!list) constrainToNativeType(field, member);
  return field;
}

function typeNameFor(member: Member, blocks: ReadonlyMap<string, Block>): string {
  if (member.type !== "DateTime") return blocks.has(member.type) ? member.type : SCALARS[member.type]!;
  if (attributeOf(member, "updatedAt")) return "DateTime";
  // The engine would keep a `createdAt: DateTime` itself, which Prisma does not. `Date` is the same scalar.
  const isKeptByName = member.name === "createdAt" || member.name === "updatedAt";
  const name = NATIVE_TIMES[nativeTypeOf(member)?.name ?? ""] ?? (isKeptByName ? "Date" : "DateTime");
  return blocks.has(name) ? "DateTime" : name;
}

/** What the column cannot hold is refused with a message, and is never seeded. */
function constrainToNativeType(field: FieldDeclaration, member: Member): void {
  const { name = "", sizes: [size, scale] = [] } = nativeTypeOf(member) ?? {};
  const range = NATIVE_RANGES[name];
  const constrain = (values: Record<string, number | undefined>): void =>
    void mark(field, "constraint", member.place, values);

  if (member.type === "String" && /^N?(Var)?Char$|^String$/.test(name) && size)
    constrain({ maxLength: size });
  else if (member.type === "Decimal" && size) constrain({ precision: size, scale: scale ?? 0 });
  else if (member.type === "Int" && range) constrain({ min: range[0], max: range[1] });
  else if (NATIVE_MOCKS[name] && !field.annotations.some((each) => each.name === "mock"))
    mark(field, "mock", member.place, { with: NATIVE_MOCKS[name] });
}

/** `@db.VarChar(20)`, where `db` is whatever the datasource is called. */
function nativeTypeOf({ attributes }: Member): { name: string; sizes: number[] } | undefined {
  const native = attributes.find(({ name }) => name.includes("."));
  const sizes = [...(native?.arguments.values() ?? [])].map(({ text }) => Number(text));
  return native && { name: native.name.split(".")[1]!, sizes };
}
