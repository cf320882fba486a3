import {
  getNamedType,
  getNullableType,
  isAbstractType,
  isCompositeType,
  isLeafType,
  isListType,
  isObjectType,
  isUnionType,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
  type GraphQLType,
} from "graphql";
import { memoize } from "../../base/memoize.ts";
import { plain } from "./names.ts";

export type Field = GraphQLField<unknown, unknown>;

/** A list of objects, bare or inside a wrapper such as a Relay connection. */
export interface Collection {
  readonly item: GraphQLCompositeType;
  readonly wrapper?: GraphQLObjectType;
}

const ITEMS = /^(nodes|items|results|data|records|entries|list|rows|docs|content)$/;
const WRAPPER = /(connection|page|list|results?|response|collection|feed|aggregate)$|^pagina/i;
/** The fields by which people name a row, in the order in which they are tried. */
const HANDLES = ["login", "username", "slug", "handle", "code", "email", "name", "title", "number"];

export const isList = (type: GraphQLType): boolean => isListType(getNullableType(type));
export const isLeaf = ({ type }: { type: GraphQLType }): boolean => isLeafType(getNamedType(type));

export function fieldsOf(type: GraphQLNamedType): Field[] {
  return isCompositeType(type) && !isUnionType(type) ? Object.values(type.getFields()) : [];
}

const fieldsByName = memoize(
  (type: GraphQLNamedType) => new Map(fieldsOf(type).map((field) => [plain(field.name), field])),
);

/** A field by its name in any case, with or without underscores. */
export function fieldNamed(type: GraphQLNamedType, name: string): Field | undefined {
  return fieldsByName(type).get(plain(name));
}

/** The field that makes a type's objects rows: `id`, `_id`, `uuid`, or `todoId` in `Todo`. */
export const keyOf = memoize((type: GraphQLNamedType): Field | null => {
  if (/(Payload|Connection|Edge)$|^(Query|Mutation|Subscription)$|_(fields|root)$/.test(type.name))
    return null;
  if (isCachedPage(type)) return null;
  const keys = ["id", "uuid", `${type.name}id`].map((name) => fieldNamed(type, name));
  const own = fieldsOf(type).find(({ name }) => name === "id");
  return [own, ...keys].find((field) => field && isLeaf(field) && !isList(field.type)) ?? null;
});

/** `Feed { id, links, count }` is a page of links. Its id is only there for clients' caches. */
function isCachedPage(type: GraphQLNamedType): boolean {
  const rest = fieldsOf(type).filter(({ name }) => name !== "id");
  const [lists, others] = [rest.filter((each) => !isLeaf(each)), rest.filter(isLeaf)];
  return (
    WRAPPER.test(type.name) &&
    lists.length === 1 &&
    isList(lists[0]!.type) &&
    others.length > 0 &&
    others.every(({ name }) => /^(count|total(count)?|hasmore|(next)?cursor)$/.test(plain(name)))
  );
}

export function handlesOf(type: GraphQLNamedType): Field[] {
  return HANDLES.flatMap((name) => fieldNamed(type, name) ?? []).filter(isLeaf);
}

export function membersOf(schema: GraphQLSchema, type: GraphQLNamedType): readonly GraphQLObjectType[] {
  return isAbstractType(type) ? schema.getPossibleTypes(type) : isObjectType(type) ? [type] : [];
}

export function rowTypesOf(schema: GraphQLSchema, type: GraphQLNamedType): GraphQLObjectType[] {
  return membersOf(schema, type).filter(keyOf);
}

export function admits(schema: GraphQLSchema, type: GraphQLNamedType, member: GraphQLObjectType): boolean {
  return type === member || (isAbstractType(type) && schema.isSubType(type, member));
}

/** The type of `node`, where this is the type of a connection's edge. */
export function nodeOf(type: GraphQLNamedType): GraphQLCompositeType | undefined {
  const node = getNamedType(fieldNamed(type, "node")?.type);
  return isCompositeType(node) && !keyOf(type) && /edge/i.test(type.name) ? node : undefined;
}

export function collectionOf(type: GraphQLType): Collection | undefined {
  const [outer, named] = [getNullableType(type), getNamedType(type)];
  if (!isCompositeType(named)) return undefined;
  if (isListType(outer)) return isList(outer.ofType) ? undefined : { item: named };
  const item = isObjectType(named) && wrappedIn(named);
  return item ? { item, wrapper: named } : undefined;
}

const wrappedIn = memoize((type: GraphQLObjectType): GraphQLCompositeType | null => {
  if (keyOf(type) || /^(Query|Mutation|Subscription)/i.test(type.name)) return null;
  const node = getNamedType(fieldNamed(getNamedType(fieldNamed(type, "edges")?.type) ?? type, "node")?.type);
  if (fieldNamed(type, "edges") && isCompositeType(node)) return node;
  const lists = fieldsOf(type).filter(
    (field) => isList(field.type) && !isLeaf(field) && field.args.length === 0 && !/error/i.test(field.name),
  );
  const isPaged = fieldsOf(type).some(({ name }) =>
    /^(hasmore|pageinfo|totalcount|nextcursor)$/.test(plain(name)),
  );
  const items = lists.length === 1 && (ITEMS.test(lists[0]!.name) || WRAPPER.test(type.name) || isPaged);
  return items ? (getNamedType(lists[0]!.type) as GraphQLCompositeType) : null;
});

/** Whether a field holds one object, whichever arguments it is given. */
export function isToOne(field: Field): boolean {
  return (
    !isLeaf(field) &&
    !isList(field.type) &&
    !collectionOf(field.type) &&
    !field.args.some(({ type }) => getNullableType(type) !== type)
  );
}

/** The relation that a name such as `authorId` or `tagIds` stands for. */
export function relationByKeyName(type: GraphQLNamedType, name: string): Field | undefined {
  const [, start, many] = /^(.+?)(?:node)?id(s?)$/.exec(plain(name)) ?? [];
  if (!start) return undefined;
  const names = many ? [`${start}s`, `${start}es`, start.replace(/y$/, "ies"), start] : [start];
  const relations = fieldsOf(type).filter((field) => !isLeaf(field));
  const named = names.map((each) => fieldNamed(type, each)).find((field) => field && !isLeaf(field));
  // PostGraphile's `userByAuthorId`.
  const by = relations.find((field) => isToOne(field) && plain(field.name).endsWith(`by${plain(name)}`));
  // `userId` also stands for `author: User`, where that is the only user.
  const typed = relations.filter(
    (field) => plain(getNamedType(field.type).name) === start && isList(field.type) === !!many,
  );
  return named ?? by ?? (typed.length === 1 && start !== plain(type.name) ? typed[0] : undefined);
}

/** The type of a relation's objects. */
export function targetOf(field: Field): GraphQLNamedType {
  return collectionOf(field.type)?.item ?? getNamedType(field.type);
}
