import { Kind, print, type TypeNode } from "graphql";
import { isMarked } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import {
  fieldOf,
  shapeOf,
  typeNameOf,
  typeNode,
  type FieldDeclaration,
  type TypeDeclaration,
} from "../declarations.ts";

/** A type has every field of its interfaces, with a type that fits and the same arguments. */
export function implementations(compilation: Compilation): void {
  const { declarations, roles, report } = compilation;
  for (const type of declarations.types.values()) {
    for (const node of type.interfaces) {
      const wanted = declarations.types.get(node.name.value);
      if (wanted?.kind !== "interface" || wanted === type) continue;

      for (const theirs of wanted.fields) {
        const own = fieldOf(type, theirs.name);
        const expected = typeInApi(wanted, theirs, compilation);
        const label = `\`${type.name}.${theirs.name}\``;
        const isRelation = compilation.composite(wanted.name)?.fields.get(theirs.name)?.kind === "relation";
        const isResolved = compilation.composite(type.name)?.fields.get(theirs.name)?.kind === "resolved";

        if (!own)
          report.error(
            node.loc,
            `\`${type.name}\` implements \`${wanted.name}\`, so it needs the field \`${theirs.name}: ${print(theirs.type)}\`.`,
          );
        else if (!fits(typeInApi(type, own, compilation), expected, compilation))
          report.error(own.place, `${label} must be \`${print(expected)}\`, as in \`${wanted.name}\`.`);
        else if (!hasSameArguments(own, theirs))
          report.error(own.place, `${label} must take the same arguments as in \`${wanted.name}\`.`);
        else if (isRelation && roles.get(type) === "answered")
          report.error(
            node.loc,
            `\`${wanted.name}\` has the relation \`${theirs.name}\`, so only stored types can implement it. Give \`${type.name}\` a key.`,
          );
        else if (
          isResolved &&
          !isMarked(own, "matches") &&
          compilation.composite(wanted.name)?.fields.get(theirs.name)?.kind !== "resolved"
        )
          report.error(
            own.place,
            `A hook answers ${label}, so \`${wanted.name}.${theirs.name}\` cannot be filtered or ordered. Mark it \`@resolver\` too.`,
          );
      }
    }
  }
}

/** A key is required however it is written, and a scalar may have several spellings. */
function typeInApi(
  owner: TypeDeclaration,
  declaration: FieldDeclaration,
  compilation: Compilation,
): TypeNode {
  const field = compilation.composite(owner.name)?.fields.get(declaration.name);
  if (field?.kind === "value") return typeNode(field.type.name, field);
  if (field?.kind === "relation") return typeNode(field.target.name, field);
  const name = typeNameOf(declaration);
  return typeNode(compilation.scalar(name)?.name ?? name, shapeOf(declaration.type));
}

function fits(own: TypeNode, expected: TypeNode, compilation: Compilation): boolean {
  if (own.kind === Kind.NON_NULL_TYPE)
    return fits(own.type, expected.kind === Kind.NON_NULL_TYPE ? expected.type : expected, compilation);
  if (own.kind === Kind.LIST_TYPE)
    return expected.kind === Kind.LIST_TYPE && fits(own.type, expected.type, compilation);
  if (expected.kind !== Kind.NAMED_TYPE) return false;

  const { types } = compilation.declarations;
  const [mine, theirs] = [own.name.value, expected.name.value];
  return (
    mine === theirs ||
    !!types.get(mine)?.interfaces.some(({ name }) => name.value === theirs) ||
    !!types.get(theirs)?.members.some(({ name }) => name.value === mine)
  );
}

function hasSameArguments(own: FieldDeclaration, theirs: FieldDeclaration): boolean {
  const spelling = ({ name, type }: FieldDeclaration): string => `${name}: ${print(type)}`;
  const [mine, wanted] = [own.arguments.map(spelling), theirs.arguments.map(spelling)];
  return (
    wanted.every((each) => mine.includes(each)) &&
    own.arguments.every(
      (each) => wanted.includes(spelling(each)) || !shapeOf(each.type).required || each.defaultValue,
    )
  );
}
