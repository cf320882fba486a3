import type { GraphQLNamedType, GraphQLSchema } from "graphql";
import { EngineError } from "../../base/engine-error.ts";
import { FieldError } from "../../base/result.ts";
import { InvalidDocument } from "./invalid-document.ts";

const SUGGESTION = / Did you mean ([^"`]*)(["`].*["`])\?$/;

/** A failure to read a request, whose "Did you mean" offers only names that the caller's part of the API has. */
export function withoutHiddenNames(error: unknown, visible: () => GraphQLSchema): unknown {
  if (error instanceof InvalidDocument) {
    for (const each of error.errors) Object.assign(each, { message: sifted(each.message, visible) });
  } else if (error instanceof FieldError && error.cause instanceof EngineError) {
    error.cause.message = sifted(error.cause.message, visible);
  }
  return error;
}

function sifted(message: string, visible: () => GraphQLSchema): string {
  const match = SUGGESTION.exec(message);
  if (!match) return message;
  const [, lead, list] = match;
  const statement = message.slice(0, match.index);
  const schema = visible();

  // A name is offered from among the types, or from the members of a type that the message names.
  const aboutTypes = statement.startsWith("Unknown type") || lead!.includes("fragment");
  const owners = (
    statement.replace(/^(Cannot query field|Unknown argument|Field|Value) "\w+"/, "").match(/\w+/g) ?? []
  ).flatMap((word) => schema.getType(word) ?? []);
  const argumentOf = /^Unknown argument "\w+" on field "\w+\.(\w+)"/.exec(statement)?.[1];
  const known = new Set(
    aboutTypes
      ? Object.keys(schema.getTypeMap())
      : owners.slice(0, 1).flatMap((type) => membersOf(type, argumentOf)),
  );
  const names = list!.match(/["`]\w+["`]/g)!.filter((name) => known.has(name.slice(1, -1)));
  if (names.length === 0) return statement;
  const last = names.pop()!;
  return `${statement} Did you mean ${lead}${names.length > 0 ? `${names.join(", ")} or ` : ""}${last}?`;
}

function membersOf(type: GraphQLNamedType, argumentOf: string | undefined): string[] {
  if ("getValues" in type) return type.getValues().map(({ name }) => name);
  if (!("getFields" in type)) return [];
  if (argumentOf === undefined) return Object.keys(type.getFields());
  const field = type.getFields()[argumentOf];
  return field && "args" in field ? field.args.map(({ name }) => name) : [];
}
