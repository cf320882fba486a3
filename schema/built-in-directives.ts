import { Kind, parse, type DirectiveDefinitionNode, type EnumTypeDefinitionNode } from "graphql";
import { closest } from "./did-you-mean.ts";
import { directiveDeclarations } from "./directives.ts";

const DEPRECATED =
  "directive @deprecated(reason: String) on FIELD_DEFINITION | ARGUMENT_DEFINITION | INPUT_FIELD_DEFINITION | ENUM_VALUE";

const { definitions } = parse(directiveDeclarations + DEPRECATED, { noLocation: true });

export const builtInDirectives: ReadonlyMap<string, DirectiveDefinitionNode> = new Map(
  definitions.flatMap((node) => (node.kind === Kind.DIRECTIVE_DEFINITION ? [[node.name.value, node]] : [])),
);

/** The types of the built-in directives' arguments: each enum, and undefined for the scalar that takes anything. */
export const argumentTypes: ReadonlyMap<string, EnumTypeDefinitionNode | undefined> = new Map(
  definitions.flatMap((node): [string, EnumTypeDefinitionNode | undefined][] => {
    if (node.kind === Kind.ENUM_TYPE_DEFINITION) return [[node.name.value, node]];
    return node.kind === Kind.SCALAR_TYPE_DEFINITION ? [[node.name.value, undefined]] : [];
  }),
);

/** The directives that came after the first release. A schema may already have used their names for its own ends. */
export const LATER_DIRECTIVES: readonly string[] = ["accounts", "action", "acyclic", "matches"];

const FIRST_DIRECTIVES = [...builtInDirectives.keys()].filter((name) => !LATER_DIRECTIVES.includes(name));

/** Whether a directive has the name of a later one of ours, but arguments or places that ours does not have. */
export function isNamesake(
  name: string,
  argumentNames: readonly string[],
  locations: readonly string[],
): boolean {
  if (!LATER_DIRECTIVES.includes(name)) return false;
  const ours = builtInDirectives.get(name)!;
  const ourArguments = (ours.arguments ?? []).map((argument) => argument.name.value);
  return (
    argumentNames.some((each) => closest(each, ourArguments, 1) === undefined) ||
    locations.some((each) => !ours.locations.some(({ value }) => value === each))
  );
}

/** The built-in directive that an unknown name is most likely a slip for. Short names allow fewer edits. */
export function nearMiss(name: string, among: readonly string[] = FIRST_DIRECTIVES): string | undefined {
  return closest(name, among, name.length < 4 ? 0 : name.length < 9 ? 1 : 2);
}
