import {
  Kind,
  type FieldDefinitionNode,
  type InputValueDefinitionNode,
  type TypeDefinitionNode,
  type TypeNode,
} from "graphql";
import { isMarked, nameNode } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import type { Declaration, FieldDeclaration, TypeDeclaration } from "../declarations.ts";
import type { ResolvedField } from "../model.ts";
import { accessRulesOf } from "./access-rules.ts";

/** Adds what hooks answer and take: the schema's own root fields, their types, and its own directives. */
export function declareAnswered(compilation: Compilation): void {
  const { declarations, roles, model, report } = compilation;

  for (const [type, root] of declarations.roots) {
    for (const field of type.fields) {
      if (root === "subscription") {
        report.warn(
          field.place,
          `\`${type.name}.${field.name}\` is left out: hooks cannot answer subscriptions. Use the generated \`created…\`, \`updated…\` and \`deleted…\`, or a live query.`,
        );
      } else {
        model[root === "query" ? "queries" : "mutations"].push(rootField(type, field, compilation));
      }
    }
  }

  for (const type of declarations.types.values()) {
    if (type.kind === "input" || roles.get(type) === "answered")
      model.definitions.push(typeDefinition(type, compilation));
  }
  for (const directive of declarations.directives.values()) {
    model.definitions.push({
      kind: Kind.DIRECTIVE_DEFINITION,
      ...common(directive, compilation),
      arguments: directive.arguments.map((argument) => inputNode(argument, compilation)),
      locations: directive.locations.map(nameNode),
      repeatable: directive.repeatable,
    });
  }
}

/** A field in the API's spelling, without the directives that are meant for the compiler. */
export function fieldNode(field: FieldDeclaration, compilation: Compilation): FieldDefinitionNode {
  return {
    kind: Kind.FIELD_DEFINITION,
    ...common(field, compilation),
    type: respelled(field.type, compilation),
    arguments: field.arguments.map((argument) => inputNode(argument, compilation)),
  };
}

function rootField(root: TypeDeclaration, field: FieldDeclaration, compilation: Compilation): ResolvedField {
  return {
    kind: "resolved",
    ...compilation.named(field),
    definition: fieldNode(field, compilation),
    ...(isMarked(field, "action") && { action: true }),
    rules: [root, field].flatMap((part) => accessRulesOf(part, compilation, "root")),
  };
}

function typeDefinition(type: TypeDeclaration, compilation: Compilation): TypeDefinitionNode {
  const named = common(type, compilation);
  if (type.kind === "union") return { kind: Kind.UNION_TYPE_DEFINITION, ...named, types: type.members };
  if (type.kind === "input") {
    const fields = type.fields.map((field) => inputNode(field, compilation));
    return { kind: Kind.INPUT_OBJECT_TYPE_DEFINITION, ...named, fields };
  }
  return {
    kind: type.kind === "object" ? Kind.OBJECT_TYPE_DEFINITION : Kind.INTERFACE_TYPE_DEFINITION,
    ...named,
    interfaces: type.interfaces,
    fields: type.fields.map((field) => fieldNode(field, compilation)),
  };
}

function inputNode(field: FieldDeclaration, compilation: Compilation): InputValueDefinitionNode {
  return {
    kind: Kind.INPUT_VALUE_DEFINITION,
    ...common(field, compilation),
    type: respelled(field.type, compilation),
    ...(field.defaultValue && { defaultValue: field.defaultValue }),
  };
}

function common(
  declaration: Declaration,
  compilation: Compilation,
): Pick<FieldDefinitionNode, "name" | "description" | "directives" | "loc"> {
  const { name, description, place } = declaration;
  return {
    name: nameNode(name),
    directives: compilation.carried(declaration),
    ...(place && { loc: place }),
    ...(description !== undefined && { description: { kind: Kind.STRING, value: description } }),
  };
}

function respelled<Node extends TypeNode>(node: Node, compilation: Compilation): Node {
  if (node.kind !== Kind.NAMED_TYPE) return { ...node, type: respelled(node.type, compilation) };
  const scalar = compilation.scalar(node.name.value);
  return scalar && compilation.model.scalars.has(scalar.name)
    ? { ...node, name: nameNode(scalar.name) }
    : node;
}
