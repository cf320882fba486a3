import { Kind, print, type ConstValueNode, type Source } from "graphql";
import { annotationOf, isMarked, mark, textOf, type Annotated, type Annotation } from "./annotation.ts";
import { argumentTypes, builtInDirectives } from "./built-in-directives.ts";
import {
  databaseNameOf,
  keyFieldsOf,
  namedTypeOf,
  objectsOf,
  shapeOf,
  typeNameOf,
  type Declaration,
  type Declarations,
  type FieldDeclaration,
  type TypeDeclaration,
} from "./declarations.ts";
import { commentFor } from "./dialects/chosen.ts";
import type { Fault } from "./fault.ts";
import { readDeclarations, readerFor } from "./read/index.ts";
import { Report } from "./report.ts";

const KEYWORDS = {
  object: "type",
  interface: "interface",
  union: "union",
  enum: "enum",
  input: "input",
  scalar: "scalar",
};
const LINE = 110;

/** A schema as SDL that needs no other tool's spellings, with a warning for whatever that cannot say. */
export async function plainSchema(sources: readonly Source[]): Promise<{ text: string; losses: Fault[] }> {
  const declarations = readDeclarations(sources, new Report(), await readerFor(sources));
  const report = new Report();
  return { text: printPlain(declarations, report), losses: report.settle() };
}

function printPlain(declarations: Declarations, report: Report): string {
  const { types, directives, roots, aliases, spellings } = declarations;
  for (const type of objectsOf(declarations))
    for (const field of type.fields) spellLayout(type, field, declarations, report);

  function printField(field: FieldDeclaration): string {
    const written = typeNameOf(field);
    const builtIn = (types.get(written)?.kind ?? "scalar") === "scalar" ? aliases.get(written) : undefined;
    // The engine keeps a `createdAt: DateTime` itself, and `Date` is the same scalar without that.
    const isKeptByName = /^(created|updated)At$/.test(field.name) && !isMarked(field, field.name);
    const meant =
      builtIn === "DateTime" && (isKeptByName || types.has(builtIn)) ? "Date" : (builtIn ?? written);
    const isCaptured = builtIn !== undefined && (types.get(meant)?.kind ?? "scalar") !== "scalar";
    if (isCaptured)
      report.warn(
        field.place,
        `\`${field.name}\` is printed as a \`String\`, since a type is named \`${meant}\`.`,
      );

    const type = print(field.type).replace(written, isCaptured ? "String" : meant);
    const fallback = field.defaultValue ? ` = ${print(field.defaultValue)}` : "";
    return described(
      field,
      `${field.name}${printArguments(field.arguments)}: ${type}${fallback}${printUses(field)
        .map((use) => ` ${use}`)
        .join("")}`,
    );
  }
  const printArguments = (all: readonly FieldDeclaration[]): string =>
    all.length > 0 ? `(${all.map(printField).join(", ")})` : "";

  function printType(type: TypeDeclaration): string {
    const names = (nodes: TypeDeclaration["members"], separator: string): string =>
      nodes.map(({ name }) => name.value).join(separator);
    const name = `${KEYWORDS[type.kind]} ${type.name}${type.interfaces.length > 0 ? ` implements ${names(type.interfaces, " & ")}` : ""}`;
    const parts = [name, ...printUses(type)];
    const head = parts.join(parts.join(" ").length > LINE ? "\n  " : " ");
    const lines = [
      ...type.fields.map(printField),
      ...type.values.map((value) => described(value, [value.name, ...printUses(value)].join(" "))),
    ];
    if (type.kind === "union") return described(type, `${head} = ${names(type.members, " | ")}`);
    return described(
      type,
      lines.length > 0 ? `${head} {\n${lines.join("\n").replace(/^(?=.)/gm, "  ")}\n}` : head,
    );
  }

  const hasOwnRoots = [...roots].some(([{ name }, root]) => name.toLowerCase() !== root);
  const blocks = [
    ...(spellings.sudograph === "whole" ? [commentFor("sudograph")] : []),
    ...(spellings.sudograph === "additions" ? ["type SudographSettings"] : []),
    ...(hasOwnRoots
      ? [`schema {\n${[...roots].map(([{ name }, root]) => `  ${root}: ${name}\n`).join("")}}`]
      : []),
    ...[...directives.values()].map((each) =>
      described(
        each,
        `directive @${each.name}${printArguments(each.arguments)}${each.repeatable ? " repeatable" : ""} on ${each.locations.join(" | ")}`,
      ),
    ),
    ...[...types.values()].filter(({ kind, name }) => kind !== "scalar" || !aliases.has(name)).map(printType),
  ];
  return `${blocks.join("\n\n")}\n`;
}

function described({ description }: Declaration, text: string): string {
  if (!description) return text;
  return `${print({ kind: Kind.STRING, value: description, block: description.includes("\n") })}\n${text}`;
}

function printUses({ annotations }: Annotated): string[] {
  return annotations.map((annotation) => {
    const given = [...annotation.arguments].map(
      ([name, value]) => `${name}: ${printValue(value, takesEnum(annotation, name))}`,
    );
    return `@${annotation.name}${given.length > 0 ? `(${given.join(", ")})` : ""}`;
  });
}

/** A dialect gives an enum's value as text. */
function printValue(value: ConstValueNode, isEnum: boolean): string {
  if (value.kind === Kind.LIST) return `[${value.values.map((item) => printValue(item, isEnum)).join(", ")}]`;
  return isEnum && value.kind === Kind.STRING ? value.value : print(value);
}

function takesEnum({ name }: Annotation, argument: string): boolean {
  const declared = builtInDirectives.get(name)?.arguments?.find((each) => each.name.value === argument);
  return declared !== undefined && argumentTypes.get(namedTypeOf(declared.type).name.value) !== undefined;
}

/** Says in directives what a dialect has said of a relation's tables. */
function spellLayout(
  owner: TypeDeclaration,
  field: FieldDeclaration,
  { types }: Declarations,
  report: Report,
): void {
  const { place, layout } = field;
  const target = types.get(typeNameOf(field));
  const columnOf = (each: FieldDeclaration): string => databaseNameOf(each).toLowerCase();
  const name = textOf(annotationOf(field, "relation"), "name");
  const opposite = target?.fields.find(
    (each) =>
      each !== field &&
      typeNameOf(each) === owner.name &&
      (textOf(annotationOf(each, "relation"), "inverse") === field.name ||
        textOf(annotationOf(each, "relation"), "name") === name),
  );
  const isToOne = (each: FieldDeclaration | undefined): boolean =>
    each !== undefined && !shapeOf(each.type).list;

  if (layout.linkColumns) mark(field, "relation", place, { columns: layout.linkColumns });
  if (layout.oneToOne) mark(field, "unique", place);
  if (layout.holder === "owner" && isToOne(opposite) && !isMarked(field, "db"))
    mark(field, "db", place, { name: field.name });
  const holder = target?.fields.find((each) => columnOf(each) === layout.targetColumn?.toLowerCase());
  if (holder)
    mark(field, "relation", place, {
      fields: keyFieldsOf(owner).map((each) => each.name),
      references: [holder.name],
    });
  if (layout.deletesTargets && isToOne(opposite)) mark(opposite!, "onDelete", place, { action: "CASCADE" });
  else if (layout.deletesTargets || layout.targetOnDelete)
    report.warn(
      place,
      `What a delete does to \`${owner.name}.${field.name}\` is not printed, since only a to-one that points back can say it.`,
    );
}
