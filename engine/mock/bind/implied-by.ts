import { getNamedType, isEnumType, isNonNullType, type GraphQLNamedType } from "graphql";
import { stem } from "../shape/names.ts";
import { fieldsOf, type Field } from "../shape/types.ts";
import { VERBS } from "./bind-mutation.ts";

/** The values that a verb implies: `closeIssue` sets `closed` and `state`. "toggle" and "now" are for the caller to work out. */
export function impliedBy(
  type: GraphQLNamedType,
  words: readonly string[],
): [Field, boolean | string | null][] {
  const flags = fieldsOf(type).filter((field) => /^Boolean!?$/.test(String(field.type)));
  const verbs = words.map((word) =>
    word === "reopen" ? "unclose" : word === "incomplete" ? "uncomplete" : word,
  );
  const isOff = words.includes("not") || verbs.some((word) => word.startsWith("un"));
  const stems = verbs
    .map((word) => stem(word.replace(/^un/, "")))
    .flatMap((each) => (/^(complet|don)$/.test(each) ? ["complet", "don"] : [each]));
  const isMeant = (name: string) => stems.includes(stem(name.replace(/^viewerHas/, "")));
  if (words.includes("toggle")) {
    const flag =
      flags.find(({ name }) => isMeant(name)) ??
      flags.find(({ name }) => /^(complet|don|check)$/.test(stem(name))) ??
      flags[0];
    return flag ? [[flag, "toggle"]] : [];
  }
  if (/^(update|edit|create)$/.test(words[0] ?? "")) return [];
  const isOn = !isOff && !VERBS.delete.test(words[0] ?? "");
  return fieldsOf(type).flatMap((field): [Field, boolean | string | null][] => {
    const named = getNamedType(field.type);
    if (flags.includes(field)) return isMeant(field.name) ? [[field, isOn]] : [];
    if (
      /(At|_at)$/.test(field.name) &&
      isMeant(field.name.slice(0, -2)) &&
      (isOn || !isNonNullType(field.type))
    )
      return [[field, isOn ? "now" : null]];
    if (!isEnumType(named) || !/^(state|status)$/.test(field.name)) return [];
    const values = named.getValues().map(({ name }) => name);
    const value = !values.some(isMeant)
      ? undefined
      : isOn
        ? values.find(isMeant)
        : values.find((name) => !isMeant(name) && /^(open|draft|active|pending|todo)$/i.test(name));
    return value ? [[field, value]] : [];
  });
}
