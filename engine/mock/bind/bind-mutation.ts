import {
  getNamedType,
  isInputObjectType,
  isNonNullType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
} from "graphql";
import { memoize } from "../../base/memoize.ts";
import { noun, plain, wordList } from "../shape/names.ts";
import {
  collectionOf,
  fieldNamed,
  fieldsOf,
  handlesOf,
  isLeaf,
  isList,
  keyOf,
  membersOf,
  nodeOf,
  relationByKeyName,
  rowTypesOf,
  targetOf,
  type Field,
} from "../shape/types.ts";
import { fieldFor, inputsOf, type Input } from "./filter.ts";

/** An input, and the names that lead to it from the mutation's arguments. */
export interface Part extends Input {
  readonly path: readonly string[];
}

export interface MutationBinding {
  readonly action: "create" | "update" | "upsert" | "delete" | "link" | "unlink";
  /** The type of the rows that it writes. For a link, the type that has the list. */
  readonly type: GraphQLNamedType;
  /** Those that say which rows are meant, and all the others. */
  readonly selectors: readonly Part[];
  readonly parts: readonly Part[];
  /** The words of its name but the type's, which may imply a value, as `close` does. */
  readonly words: readonly string[];
}

export const VERBS = {
  create: /^(create|add|insert|new|post|register|signup|make|submit|send|write|place)$/,
  upsert: /^(upsert|save|put)$/,
  delete: /^(delete|remove|destroy|del|erase)$/,
};
const LINKING = /^(add|assign|attach|link|connect)$/;
const UNLINKING = /^(remove|unassign|detach|unlink|disconnect)$/;
const FILTER = /^(where|filter|condition)$/;

const typesByNoun = memoize((schema: GraphQLSchema) => {
  const types = Object.values(schema.getTypeMap()).filter((type) => rowTypesOf(schema, type).length > 0);
  return new Map(types.map((type) => [noun(type.name), type]));
});

/** The row type that the longest run of a name's words stands for, up to a word such as `by` or `to`. */
export function typeNamedIn(schema: GraphQLSchema, words: readonly string[]): GraphQLNamedType | undefined {
  const stop = words.findIndex((word, at) => at > 1 && /^(by|to|from|on|for|in)$/.test(word));
  const head = stop < 0 ? words : words.slice(0, stop);
  for (let length = head.length; length > 0; length--) {
    for (let start = head.length - length; start >= 0; start--) {
      const type = typesByNoun(schema).get(noun(head.slice(start, start + length).join("")));
      if (type) return type;
    }
  }
  return undefined;
}

/** The row types that a result holds, itself or in its fields. */
export function typesHeldBy(schema: GraphQLSchema, { type }: Field): GraphQLNamedType[] {
  const isRow = (each: GraphQLNamedType) => rowTypesOf(schema, each).length > 0;
  const named = getNamedType(type);
  if (keyOf(named)) return [named];
  const inside = (member: GraphQLObjectType) =>
    keyOf(member) ? [member] : fieldsOf(member).map((field) => nodeOf(targetOf(field)) ?? targetOf(field));
  return membersOf(schema, named).flatMap(inside).filter(isRow);
}

/** The inputs of a mutation, with wrappers such as `input` and `data` opened. */
export function partsOf(
  type: GraphQLNamedType | undefined,
  inputs: readonly Input[],
  path: readonly string[] = [],
): Part[] {
  return inputs.flatMap((input) => {
    const part = { name: input.name, type: input.type, path: [...path, input.name] };
    const isWrapper =
      isInputObjectType(getNamedType(input.type)) &&
      !isList(input.type) &&
      !FILTER.test(input.name) &&
      !/^(_inc|on_conflict)$/.test(input.name);
    const field = type && fieldNamed(type, input.name);
    return isWrapper && path.length < 2 && (!field || (isLeaf(field) && path.length === 0))
      ? partsOf(type, inputsOf(input.type), part.path)
      : [part];
  });
}

/** What a mutation does, going by its name and its input. Undefined where that does not tell. */
export function bindMutation(schema: GraphQLSchema, field: Field): MutationBinding | undefined {
  const words = wordList(field.name.replace(/^sign_?up/i, "signup"));
  const verbs = [words[0]!, words.at(-1)!, ...(/^(bulk|batch)$/.test(words[0]!) ? [words[1]!] : [])];
  const verb =
    verbs.find(
      (word) => /^(update|edit)$/.test(word) || Object.values(VERBS).some((each) => each.test(word)),
    ) ?? words[0]!;
  const nouns = words.filter((_, at) => at !== words.indexOf(verb));
  const held = typesHeldBy(schema, field);
  const [named, last] = [typeNamedIn(schema, ["", ...nouns]), noun(nouns[0] ?? "")];
  // `vote` makes the `Vote` that it gives.
  const isNamesake = words.length === 1 && held.length > 0 && noun(held[0]!.name) === noun(verb);
  const isCreate =
    isNamesake ||
    (VERBS.create.test(verb) &&
      !(verb === "post" && words.length > 1 && named === undefined && held.length === 0));
  // `addComment` makes the `IssueComment` that its payload holds, though there is an interface `Comment`.
  const alike =
    held.find((each) => each === named) ?? held.find((each) => last !== "" && noun(each.name).endsWith(last));
  const link = bindLink(schema, field, verb, words);
  if (link) return link;

  for (const type of [
    alike,
    named,
    isCreate && nouns.length > 0 && held.length > 1 ? undefined : held[0],
    typeOfIdInput(schema, field),
  ]) {
    if (!type) continue;
    const parts = partsOf(type, field.args);
    const rest = words.filter((word) => !noun(type.name).includes(noun(word)) || word === verb);
    const isOwn = type === alike || type === named || nouns.length === 0;
    const selectors = selectorsOf(type, parts, isCreate || VERBS.upsert.test(verb));
    const binding = {
      type,
      selectors,
      parts: parts.filter((part) => !selectors.includes(part)),
      words: words.filter((word) => !wordList(type.name).map(noun).includes(noun(word))),
    };
    const isWhole =
      isOwn &&
      rest.every(
        (word) =>
          word === verb || /^(one|many|by|pk|id|ids|bulk|batch|all|new)$/.test(word) || words.includes("by"),
      );
    if (isCreate && (isWhole || (selectors.length === 0 && (isOwn || type === held[0]))))
      return { ...binding, action: "create", selectors: [], parts };
    if (VERBS.upsert.test(verb) && isOwn) return { ...binding, action: "upsert" };
    if (selectors.length > 0)
      return { ...binding, action: VERBS.delete.test(verb) && isWhole ? "delete" : "update" };
    // `updateProfile` without an id is about the viewer.
    if (/^(update|edit|set|change)$/.test(verb) && parts.some(({ name }) => fieldFor(type, name)))
      return { ...binding, action: "update" };
  }
  return undefined;
}

function typeOfIdInput(schema: GraphQLSchema, field: Field): GraphQLNamedType | undefined {
  const names = partsOf(undefined, field.args).map(({ name }) => /^(.+)id$/.exec(plain(name))?.[1]);
  return names.flatMap((name) => (name && typesByNoun(schema).get(noun(name))) || [])[0];
}

function selectorsOf(type: GraphQLNamedType, parts: readonly Part[], keyOnly: boolean): Part[] {
  const isKey = ({ name }: Part) =>
    /^(node)?ids?$/.test(plain(name)) ||
    (keyOf(type) && fieldFor(type, name) === keyOf(type)) ||
    noun(name.replace(/_?ids?$/i, "")) === noun(type.name);
  const filters = parts.filter((part) => FILTER.test(part.name) && !isLeaf(part));
  // In `update_posts(where:, _set: { id })` the id is a value to set.
  const isValue = ({ path }: Part) =>
    /^(_?set|_inc|data|patch|create|update)$/.test(path.at(-2) ?? "") &&
    filters.some(({ name }) => name !== "condition");
  const keys = parts
    .filter((part) => isLeaf(part) && isKey(part) && !(isValue(part) && !isNonNullType(part.type)))
    .sort((a, b) => a.path.length - b.path.length);
  if (keys.length + filters.length > 0 || keyOnly) return [...keys.slice(0, 1), ...filters];
  const required = parts.filter((part) => isLeaf(part) && isNonNullType(part.type));
  const other = required.filter(
    (part) => /^ID/.test(String(part.type)) && /.id$/.test(plain(part.name)) && !fieldFor(type, part.name),
  );
  if (other.length === 1) return other;
  const handles = handlesOf(type).filter(({ name }) => !/^(name|title)$/.test(name) || parts.length === 1);
  return required.filter((part) => handles.includes(fieldNamed(type, part.name)!)).slice(0, 1);
}

/** `addTagToPost(postId:, tagId:)` has two ids, and one of them names a list of the other's type. */
function bindLink(
  schema: GraphQLSchema,
  field: Field,
  verb: string,
  words: readonly string[],
): MutationBinding | undefined {
  if (!LINKING.test(verb) && !UNLINKING.test(verb)) return undefined;
  const parts = partsOf(undefined, field.args).filter(({ name }) => name !== "clientMutationId");
  const isId = ({ name }: Part) => /ids?$/.test(plain(name));
  const depth = Math.min(...parts.filter(isId).map(({ path }) => path.length));
  const outer = parts.filter(({ path }) => path.length <= depth);
  const ids = outer.filter(isId);
  if (ids.length !== 2 || outer.some((part) => !ids.includes(part) && isNonNullType(part.type)))
    return undefined;
  const nameOf = ({ name }: Part) => noun(plain(name).replace(/ids?$/, ""));
  // The one that the name speaks of first is put into the other's list.
  const isFirst = (part: Part) =>
    Number(nameOf(part) !== "" && noun(words.slice(1).join("")).startsWith(nameOf(part)));
  const sorted = ids.toSorted((a, b) => isFirst(a) - isFirst(b));
  for (const [holder, member] of [sorted, sorted.toReversed()] as [Part, Part][]) {
    const type = typesByNoun(schema).get(nameOf(holder)) ?? typesHeldBy(schema, field)[0];
    if (type && rowTypesOf(schema, type).some((each) => listFor(each, member, words)))
      return {
        action: LINKING.test(verb) ? "link" : "unlink",
        type,
        selectors: [holder],
        parts: [member],
        words,
      };
  }
  return undefined;
}

export function listFor(
  type: GraphQLNamedType,
  { name }: Input,
  words: readonly string[],
): Field | undefined {
  const lists = fieldsOf(type).filter((field) => collectionOf(field.type));
  const byName = relationByKeyName(type, name.replace(/s?$/, "s"));
  return (
    lists.find((list) => list === byName) ?? lists.find((list) => noun(list.name) === noun(words[1] ?? ""))
  );
}
