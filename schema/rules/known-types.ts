import type { NamedTypeNode } from "graphql";
import { isMarked } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import { namedTypeOf, type FieldDeclaration, type TypeDeclaration } from "../declarations.ts";
import { didYouMean } from "../did-you-mean.ts";
import { builtInScalarNames } from "../scalars/built-in.ts";

/** Every type that the schema names exists, and is of a kind that can stand there. */
export function knownTypes(compilation: Compilation): void {
  const { declarations, report } = compilation;
  const { types, roots, directives } = declarations;

  function check(node: NamedTypeNode, problem: (type: TypeDeclaration) => string | false): void {
    const name = node.name.value;
    const type = types.get(name);
    if (!type) {
      const fix = didYouMean(name, [...types.keys(), ...builtInScalarNames()]);
      return report.error(
        node.loc,
        `Unknown type \`${name}\`.${fix || ` Declare it, as a type or as \`scalar ${name}\`.`}`,
      );
    }
    const message = roots.has(type) ? "holds root fields, so nothing can refer to it" : problem(type);
    if (message) report.error(node.loc, `\`${name}\` ${message}.`);
  }

  function checkField(field: FieldDeclaration, isInput: boolean, isAnswered: boolean): void {
    const node = namedTypeOf(field.type);
    for (const argument of field.arguments) checkField(argument, true, true);
    if (compilation.scalar(node.name.value)) return;
    if (node.name.value === "Node" && !types.has("Node") && isAnswered && !isInput) return;
    check(node, ({ kind }) =>
      isInput
        ? kind !== "input" &&
          kind !== "enum" &&
          "cannot be an input. Declare an `input` type for it, or take its key"
        : kind === "input" && "is an input type, so a field cannot return it. Declare it with `type`",
    );
  }

  for (const type of types.values()) {
    if (roots.get(type) === "subscription") continue;
    const isAnswered = roots.has(type) || compilation.roles.get(type) === "answered";
    for (const field of type.fields)
      checkField(field, type.kind === "input", isAnswered || isMarked(field, "resolver"));
    for (const node of type.interfaces) {
      check(node, (each) =>
        each === type
          ? "cannot implement itself"
          : each.kind !== "interface" && "is no interface, so nothing can implement it",
      );
    }
    for (const node of type.members)
      check(node, ({ kind }) => kind !== "object" && "is no object type, so it cannot be in a union");
  }
  for (const directive of directives.values())
    for (const argument of directive.arguments) checkField(argument, true, true);
}
