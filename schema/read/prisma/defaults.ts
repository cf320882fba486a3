import { mark, type Literal } from "../../annotation.ts";
import { shapeOf, typeNameOf, typeNode, type FieldDeclaration } from "../../declarations.ts";
import { markSqlDefault } from "../../dialects/sql-default.ts";
import type { Report } from "../../report.ts";
import { firstArgument, type Attribute, type Value } from "./syntax.ts";

const GENERATORS: Readonly<Record<string, string>> = {
  "uuid()": "UUID",
  "uuid(4)": "UUID",
  "uuid(7)": "UUID7",
  "cuid()": "CUID",
  "cuid(1)": "CUID",
  "cuid(2)": "CUID2",
  "ulid()": "ULID",
  "nanoid()": "NANOID",
  "auto()": "OBJECT_ID",
};

/** `@default(…)`: a constant, the time, a new id, or whatever the database puts there. */
export function markDefault(
  field: FieldDeclaration,
  attribute: Attribute,
  isKey: boolean,
  report: Report,
): void {
  const { place } = attribute;
  const value = firstArgument(attribute, "value");
  if (!value) return report.error(place, "`@default` needs a value, as in `@default(0)`.");
  if (value.kind !== "call") return void mark(field, "default", place, { value: literalOf(value, field) });

  const operand = value.items[0]?.text ?? "";
  const generate = GENERATORS[`${value.text}(${operand})`];
  if (value.text === "now") mark(field, "default", place, { value: "now" });
  else if (generate) mark(field, "default", place, { generate });
  else if (value.text === "nanoid")
    mark(field, "default", place, { generate: "NANOID", length: Number(operand) });
  else if (!["autoincrement", "sequence", "dbgenerated"].includes(value.text))
    report.error(
      place,
      `Prisma has no default \`${value.text}(${operand})\`. Write a value, or \`now()\`, \`uuid()\` or \`cuid()\`.`,
    );
  else if (!markSqlDefault(field, operand, place) && !isKey) {
    field.type = typeNode(typeNameOf(field), { ...shapeOf(field.type), required: false });
    report.warn(
      place,
      `\`${value.text}()\` is left to the database, so \`${field.name}\` is optional here. Prisma's database fills it, and one that SDLite makes leaves it null.`,
    );
  }
}

/** Numbers stay text, so that no digit is lost: quoted text takes the field's type. */
function literalOf(value: Value, field: FieldDeclaration): Literal {
  if (value.kind === "list") return value.items.map((item) => literalOf(item, field));
  const type = typeNameOf(field);
  if (value.kind === "text")
    return ["LocalDate", "Time"].includes(type) ? partOf(value.text, type) : value.text;
  if (type === "Boolean") return value.text === "true" || (value.text !== "false" && value.text);
  return (type === "Int" || type === "Float") && Number.isFinite(Number(value.text))
    ? Number(value.text)
    : value.text;
}

/** Prisma writes a whole instant, even for a column of days or of times. */
function partOf(instant: string, type: string): string {
  const [, day, time] = /^(\d{4}-\d\d-\d\d)T([\d:.]+)/.exec(instant) ?? [];
  return (type === "Time" ? time : day) ?? instant;
}
