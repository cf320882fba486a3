import {
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  type ConstDirectiveNode,
  type FieldDefinitionNode,
  type InputValueDefinitionNode,
  type NameNode,
  type OperationTypeDefinitionNode,
  type StringValueNode,
  type TypeDefinitionNode,
  type TypeExtensionNode,
} from "graphql";
import type { Annotation } from "../annotation.ts";
import { argumentTypes, builtInDirectives, isNamesake } from "../built-in-directives.ts";
import {
  keyFieldsOf,
  type Declaration,
  type Declarations,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../declarations.ts";
import { didYouMean } from "../did-you-mean.ts";
import type { Report } from "../report.ts";
import { readDescription } from "./description.ts";
import type { ParsedSource } from "./parse-source.ts";

type TypeNode = TypeDefinitionNode | TypeExtensionNode;

interface Reading {
  readonly words: ParsedSource["words"];
  readonly isKnown: (directive: string) => boolean;
  readonly report: Report;
}

const KINDS: Record<TypeNode["kind"], TypeDeclaration["kind"]> = {
  ObjectTypeDefinition: "object",
  ObjectTypeExtension: "object",
  InterfaceTypeDefinition: "interface",
  InterfaceTypeExtension: "interface",
  UnionTypeDefinition: "union",
  UnionTypeExtension: "union",
  EnumTypeDefinition: "enum",
  EnumTypeExtension: "enum",
  InputObjectTypeDefinition: "input",
  InputObjectTypeExtension: "input",
  ScalarTypeDefinition: "scalar",
  ScalarTypeExtension: "scalar",
};
const ROOT_NAMES = { query: "Query", mutation: "Mutation", subscription: "Subscription" } as const;
const GRAPHQL_DIRECTIVES = ["skip", "include", "specifiedBy", "oneOf"];

/** Merges the files and the extensions. `borrowed` names the directives of other tools that are understood. */
export function declare(
  files: readonly ParsedSource[],
  borrowed: ReadonlySet<string>,
  report: Report,
): Declarations {
  const declarations: Declarations = {
    types: new Map(),
    directives: new Map(),
    roots: new Map(),
    aliases: new Map(),
    schema: { annotations: [] },
    spellings: { scalars: new Map() },
  };
  const isOurs = (name: string): boolean => builtInDirectives.has(name) || borrowed.has(name);
  const own = new Set(
    files.flatMap(({ definitions }) =>
      definitions.flatMap((node) => (node.kind === Kind.DIRECTIVE_DEFINITION ? [node.name.value] : [])),
    ),
  );
  const isKnown = (name: string): boolean => isOurs(name) || own.has(name);
  const nodes = files
    .flatMap(({ definitions, words }) =>
      definitions.map((node) => ({ node, reading: { words, isKnown, report } })),
    )
    .sort((a, b) => Number(isTypeExtensionNode(a.node)) - Number(isTypeExtensionNode(b.node)));
  const operations: OperationTypeDefinitionNode[] = [];

  for (const { node, reading } of nodes) {
    if (isTypeDefinitionNode(node) || isTypeExtensionNode(node)) {
      if (!argumentTypes.has(node.name.value)) addType(declarations, node, reading);
    } else if (node.kind === Kind.DIRECTIVE_DEFINITION) {
      const name = node.name.value;
      const locations = node.locations.map(({ value }) => value);
      const argumentNames = (node.arguments ?? []).map((argument) => argument.name.value);
      const isOwn = isNamesake(name, argumentNames, locations);
      if ((isOurs(name) && !isOwn) || GRAPHQL_DIRECTIVES.includes(name)) continue;
      if (declarations.directives.has(name))
        report.error(node.name.loc, `The directive \`@${name}\` is declared twice. Remove one.`);
      declarations.directives.set(name, {
        name,
        description: node.description?.value,
        place: node.name.loc,
        annotations: [],
        arguments: (node.arguments ?? []).map((argument) => fieldFrom(argument, reading)),
        locations,
        repeatable: node.repeatable,
      });
    } else if (node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION) {
      operations.push(...(node.operationTypes ?? []));
      declarations.schema.annotations.push(...annotationsFrom(node.directives, reading));
    } else {
      report.error(
        node.loc,
        "A schema declares types only. Move this operation or fragment to another file.",
      );
    }
  }
  findRoots(declarations, operations, report);
  return declarations;
}

function addType({ types }: Declarations, node: TypeNode, reading: Reading): void {
  const declared = declarationFrom(node, reading);
  const { name, place } = declared;
  const kind = KINDS[node.kind];
  let type = types.get(name);

  if (!type) {
    // Files in a folder each extend Query, and none need declare it.
    if (isTypeExtensionNode(node) && !Object.values<string>(ROOT_NAMES).includes(name)) {
      const fix = didYouMean(name, types.keys()) || " Remove `extend` to declare it.";
      reading.report.error(place, `There is no \`${name}\` to extend.${fix}`);
    }
    type = { ...declared, annotations: [], kind, fields: [], interfaces: [], members: [], values: [] };
    types.set(name, type);
  } else if (type.kind !== kind && isTypeExtensionNode(node)) {
    return reading.report.error(place, `\`${name}\` is declared as ${type.kind}, so extend it as that.`);
  } else if (!isTypeExtensionNode(node) && !(kind === "scalar" && type.kind === "scalar")) {
    const fix = kind === "object" ? `Rename one, or write \`extend type ${name}\`.` : "Rename or remove one.";
    return reading.report.error(place, `\`${name}\` is declared twice. ${fix}`);
  }

  type.annotations.push(...declared.annotations.filter(({ name }) => name !== "specifiedBy"));
  if ("fields" in node) type.fields.push(...(node.fields ?? []).map((field) => fieldFrom(field, reading)));
  if ("values" in node)
    type.values.push(...(node.values ?? []).map((value) => declarationFrom(value, reading)));
  if ("interfaces" in node) type.interfaces.push(...(node.interfaces ?? []));
  if ("types" in node) type.members.push(...(node.types ?? []));
}

function fieldFrom(node: FieldDefinitionNode | InputValueDefinitionNode, reading: Reading): FieldDeclaration {
  return {
    ...declarationFrom(node, reading),
    type: node.type,
    arguments: "arguments" in node ? (node.arguments ?? []).map((each) => fieldFrom(each, reading)) : [],
    defaultValue: "defaultValue" in node ? node.defaultValue : undefined,
    layout: {},
  };
}

function declarationFrom(
  node: { name: NameNode; description?: StringValueNode; directives?: readonly ConstDirectiveNode[] },
  reading: Reading,
): Declaration {
  const { description, annotations } = readDescription(node.description, reading.isKnown, reading.report);
  return {
    name: node.name.value,
    description,
    place: node.name.loc,
    annotations: [...annotations, ...annotationsFrom(node.directives, reading)],
  };
}

function annotationsFrom(
  directives: readonly ConstDirectiveNode[] = [],
  { words, report }: Reading,
): Annotation[] {
  return directives.map(({ name, arguments: given = [], loc }) => {
    const annotation: Annotation = {
      name: name.value,
      arguments: new Map(),
      place: loc,
      word: words.get(loc!.start),
    };
    for (const argument of given) {
      if (annotation.arguments.has(argument.name.value))
        report.error(argument.loc, `\`${argument.name.value}\` is given twice. Remove one.`);
      annotation.arguments.set(argument.name.value, argument.value);
    }
    return annotation;
  });
}

function findRoots(
  { types, roots }: Declarations,
  operations: readonly OperationTypeDefinitionNode[],
  report: Report,
): void {
  for (const { operation, type: node } of operations) {
    const name = node.name.value;
    const type = types.get(name);
    if (type?.kind === "object") roots.set(type, operation);
    // The generated roots exist whether or not the schema adds fields to them.
    else if (name.replace(/_$/, "") !== ROOT_NAMES[operation])
      report.error(node.loc, `There is no object type \`${name}\`.${didYouMean(name, types.keys())}`);
  }

  for (const operation of ["query", "mutation", "subscription"] as const) {
    const type = types.get(ROOT_NAMES[operation]);
    if (type?.kind !== "object" || roots.has(type) || [...roots.values()].includes(operation)) continue;
    if (operation !== "subscription" || keyFieldsOf(type).length === 0) roots.set(type, operation);
  }
}
