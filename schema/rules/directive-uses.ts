import { Kind, print, type ConstValueNode, type TypeNode } from "graphql";
import type { Annotated, Annotation } from "../annotation.ts";
import { builtInDirectives, isNamesake, LATER_DIRECTIVES, nearMiss } from "../built-in-directives.ts";
import type { Declarations, TypeDeclaration } from "../declarations.ts";
import { didYouMean } from "../did-you-mean.ts";
import { suggestsAccess } from "../foreign-access.ts";
import { misfit } from "../misfit.ts";
import { listed, type Report } from "../report.ts";

interface Signature {
  readonly arguments: readonly { name: string; type: TypeNode; defaultValue?: ConstValueNode | undefined }[];
  readonly locations: readonly string[];
  readonly repeatable: boolean;
}

const LOCATIONS: Record<TypeDeclaration["kind"], string> = {
  object: "OBJECT",
  interface: "INTERFACE",
  union: "UNION",
  enum: "ENUM",
  input: "INPUT_OBJECT",
  scalar: "SCALAR",
};
const IN_WORDS: Readonly<Record<string, string>> = {
  OBJECT: "an object type",
  FIELD_DEFINITION: "a field",
  ARGUMENT_DEFINITION: "an argument",
  INPUT_FIELD_DEFINITION: "an input field",
  INPUT_OBJECT: "an input type",
  INTERFACE: "an interface",
  UNION: "a union",
  ENUM: "an enum",
  ENUM_VALUE: "an enum value",
  SCALAR: "a scalar",
  SCHEMA: "the schema",
};

const BUILT_IN = new Map<string, Signature>(
  [...builtInDirectives].map(([name, node]) => [
    name,
    {
      arguments: (node.arguments ?? []).map((each) => ({ ...each, name: each.name.value })),
      locations: node.locations.map(({ value }) => value),
      repeatable: node.repeatable,
    },
  ]),
);

/** Every use of a directive fits its declaration. Those that do not are removed, so later passes can trust the rest. */
export function directiveUses(declarations: Declarations, report: Report): void {
  const warned = new Set<string>();

  function check(part: Annotated, location: string): void {
    const seen = new Set<string>();
    part.annotations = part.annotations.filter((annotation) => {
      const { name, place } = annotation;
      const declared = declarations.directives.get(name);
      const given = [...annotation.arguments.keys()];
      // One argument that is ours shows that ours is meant.
      const isForeign =
        given.length > 0
          ? given.every((each) => isNamesake(name, [each], []))
          : isNamesake(name, [], [location]);
      const builtIn = declared || isForeign ? undefined : BUILT_IN.get(name);
      const signature = declared ?? builtIn;
      if (declared && BUILT_IN.has(name)) annotation.isNamesake = true;
      const meant = signature ? undefined : nearMiss(name);
      if (meant) report.error(place, `Unknown directive \`@${name}\`. Did you mean \`@${meant}\`?`);
      else if (!builtIn) warnOfNoEffect(annotation, signature !== undefined, warned, report);
      if (!signature || !isInPlace(annotation, signature, location, report)) return false;

      if (seen.has(name) && !signature.repeatable) {
        if (annotation.arguments.size > 0)
          report.error(place, `\`@${name}\` is given twice. Write one, with all the arguments.`);
        return false;
      }
      seen.add(name);
      return hasFittingArguments(annotation, signature, declarations, report);
    });
  }

  check(declarations.schema, "SCHEMA");
  for (const type of declarations.types.values()) {
    check(type, LOCATIONS[type.kind]);
    for (const value of type.values) check(value, "ENUM_VALUE");
    for (const field of type.fields) {
      check(field, type.kind === "input" ? "INPUT_FIELD_DEFINITION" : "FIELD_DEFINITION");
      for (const argument of field.arguments) check(argument, "ARGUMENT_DEFINITION");
    }
  }
  for (const directive of declarations.directives.values())
    for (const argument of directive.arguments) check(argument, "ARGUMENT_DEFINITION");
}

/** Each directive is warned of once. One that the schema declares is carried to the API, so only a guard misleads. */
function warnOfNoEffect(
  annotation: Annotation,
  isDeclared: boolean,
  warned: Set<string>,
  report: Report,
): void {
  const { name, place } = annotation;
  const isAccess = suggestsAccess(annotation);
  if (warned.has(name) || (isDeclared && !isAccess)) return;
  warned.add(name);
  if (isAccess) {
    report.warnUnprotected(
      place,
      `\`@${name}\` is another tool's access directive and has no effect here, so the data is unprotected. Write \`@allow\` rules instead.`,
    );
  } else {
    report.warn(place, `Unknown directive \`@${name}\` has no effect. ${adviceFor(name)}`);
  }
}

function adviceFor(unknown: string): string {
  const meant = nearMiss(unknown, LATER_DIRECTIVES);
  if (meant === undefined) return "Remove it, or declare it to carry it over to the API.";
  if (meant !== unknown) return `Did you mean \`@${meant}\`?`;
  return "The built-in one has other arguments or places. Declare yours to carry it over to the API.";
}

function isInPlace(
  { name, place }: Annotation,
  { locations }: Signature,
  location: string,
  report: Report,
): boolean {
  if (locations.includes(location)) return true;
  const where = (each: string): string => IN_WORDS[each] ?? each;
  const message = `\`@${name}\` has no effect on ${where(location)}. It goes on ${locations.map(where).join(" or ")}.`;
  // GraphQL cannot deprecate a type, but descriptions often say it.
  if (name === "deprecated") report.warn(place, message);
  else report.error(place, message);
  return false;
}

function hasFittingArguments(
  annotation: Annotation,
  signature: Signature,
  declarations: Declarations,
  report: Report,
): boolean {
  const { name: directive, place, arguments: given } = annotation;
  const isOurs = BUILT_IN.has(directive) && !annotation.isNamesake && directive !== "deprecated";
  const names = signature.arguments.map(({ name }) => name);
  let fits = true;
  const refuse = (at: typeof place, message: string): void => {
    report.error(at ?? place, message);
    fits = false;
  };

  for (const [name, value] of given) {
    const type = signature.arguments.find((argument) => argument.name === name)?.type;
    if (!type) {
      const fix =
        didYouMean(name, names) || (names.length > 0 ? ` It takes ${listed(names)}.` : " It takes none.");
      refuse(value.loc, `\`@${directive}\` has no argument \`${name}\`.${fix}`);
    } else if (!isOurs || value.kind !== Kind.NULL || name !== "value") {
      const problem = misfit(value, type, declarations, isOurs);
      if (problem) refuse(value.loc, `\`${name}\` of \`@${directive}\` has the wrong type. ${problem}`);
      // A null `where` or `to` would open more than its author meant.
      else if (isOurs && value.kind === Kind.NULL && directive !== "allow") given.delete(name);
    }
  }
  for (const { name, type, defaultValue } of fits ? signature.arguments : []) {
    if (type.kind === Kind.NON_NULL_TYPE && !defaultValue && !given.has(name))
      refuse(
        place,
        `\`@${directive}\` needs the argument \`${name}: ${print(type).replace("SDLite", "")}\`.`,
      );
  }
  return fits;
}
