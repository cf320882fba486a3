import {
  isAbstractType,
  isEnumType,
  isInterfaceType,
  isObjectType,
  printType,
  visit,
  type DocumentNode,
  type GraphQLAbstractType,
  type GraphQLNamedType,
  type GraphQLObjectType,
} from "graphql";
import type { Rows } from "../rows/rows.ts";
import { hasNumericKey } from "../rows/world.ts";
import {
  collectionOf,
  fieldsOf,
  isLeaf,
  isList,
  isToOne,
  keyOf,
  rowTypesOf,
  targetOf,
  type Field,
} from "../shape/types.ts";

/** The part of a mocked API that an operation of the generated API needs. */
export interface Reach {
  /** The types that it reaches, each with the fields that it names. */
  readonly types: ReadonlyMap<GraphQLObjectType, readonly Field[]>;
  /** The interfaces and unions that it reaches, each with those of its members that it may meet. */
  readonly abstracts: ReadonlyMap<GraphQLNamedType, readonly GraphQLObjectType[]>;
}

export function reachOf(rows: Rows, document: DocumentNode, variables: unknown): Reach {
  const names = new Set(
    Array.from(JSON.stringify(variables ?? {}).matchAll(/"(\w+)":/g), ([, name]) => name!),
  );
  visit(document, { Name: ({ value }) => void names.add(value) });
  const isNamed = ({ name }: Field) => ["", "Aggregate", "Page"].some((ending) => names.has(name + ending));
  const isRelation = (field: Field) =>
    rowTypesOf(rows.schema, targetOf(field)).length > 0 && (isToOne(field) || collectionOf(field.type));

  const types = new Map<GraphQLObjectType, Field[]>();
  const abstracts = new Map<GraphQLAbstractType, GraphQLObjectType[]>();
  function add(type: GraphQLNamedType | null | undefined): void {
    if (isAbstractType(type) && !abstracts.has(type)) {
      const inUse = rows.typesInUse(type);
      const members = rowTypesOf(rows.schema, type).filter(
        (member) => inUse.includes(member) || names.has(member.name),
      );
      if (members.length > 0) abstracts.set(type, members);
      members.forEach(add);
    }
    if (!isObjectType(type) || !keyOf(type) || types.has(type)) return;
    const fields = fieldsOf(type).filter(
      (field) => field !== keyOf(type) && isNamed(field) && (isLeaf(field) || isRelation(field)),
    );
    types.set(type, fields);
    for (const field of fields) add(targetOf(field));
  }
  for (const name of names) {
    const [, rest] =
      /^(?:read|get|page|aggregate|group|create|update|upsert|delete|clone)(.+)/.exec(name) ?? [];
    if (rest) add(rows.schema.getType(rest) ?? rows.schema.getType(rest.replace(/^Many/, "")));
  }
  return { types, abstracts };
}

/** An SDLite schema of what is reached. */
export function schemaOf({ types, abstracts }: Reach): string {
  const enums = new Set([...types.values()].flat().map(targetOf).filter(isEnumType));
  const keyLine = (type: GraphQLObjectType) => `${keyOf(type)!.name}: ${hasNumericKey(type) ? "Int" : "ID"}!`;
  const linesOf = (type: GraphQLObjectType) => [keyLine(type), ...types.get(type)!.map(lineOf)];

  const interfaces = new Set<GraphQLNamedType>();
  const abstract = [...abstracts].map(([type, members]) => {
    const [first, ...others] = members.map(linesOf);
    const shared = first!.filter((line) => others.every((lines) => lines.includes(line)));
    if (!isInterfaceType(type) || shared.length === 0) return `union ${type.name} = ${members.join(" | ")}`;
    interfaces.add(type);
    return `interface ${type.name} { ${shared.join(" ")} }`;
  });
  const stored = [...types].map(([type, fields]) => {
    const own = [...interfaces].filter((each) => abstracts.get(each)!.includes(type));
    // A name of its own keeps a relation one-sided. Writing it back keeps the other side in step.
    const lines = fields.map(
      (field) => lineOf(field) + (isLeaf(field) ? "" : ` @relation(name: "${type.name}_${field.name}")`),
    );
    const head = own.length > 0 ? `${type.name} implements ${own.join(" & ")}` : type.name;
    return `type ${head} { ${keyLine(type)} @id ${lines.join(" ")} }`;
  });
  return [...[...enums].map(printType), ...abstract, ...stored].join("\n");
}

function lineOf(field: Field): string {
  const target = targetOf(field);
  if (!isLeaf(field)) return `${field.name}: ${isToOne(field) ? target.name : `[${target.name}!]`}`;
  return `${field.name}: ${isList(field.type) ? `[${scalarFor(target)}]` : scalarFor(target)}`;
}

function scalarFor(type: GraphQLNamedType): string {
  if (isEnumType(type) || /^(ID|Int|Float|Boolean)$/.test(type.name)) return type.name;
  if (/json/i.test(type.name)) return "JSON";
  return /^(long|numeric|double)$/i.test(type.name) ? "Float" : "String";
}
