import { isNonNullType, type GraphQLObjectType } from "graphql";
import { isObject } from "../../base/is-object.ts";
import { listedNoun, plain, wordList } from "../shape/names.ts";
import { VIEWER } from "../shape/relations.ts";
import {
  collectionOf,
  fieldNamed,
  fieldsOf,
  isToOne,
  keyOf,
  membersOf,
  relationByKeyName,
  targetOf,
  type Field,
} from "../shape/types.ts";
import { Item } from "./item.ts";
import type { Rows } from "./rows.ts";
import { loadedNote } from "./tables.ts";

// What a field holds before its arguments apply: what was given, what follows from other rows, or else a filled value.

const LINKED_SHARE = 0.3;
/** The first rows of a type belong to the first row of their parent, so that the viewer's lists are not empty. */
const ROWS_OF_FIRST = 3;

export function leafOf(rows: Rows, item: Item, field: Field): unknown {
  const given = item.given(field.name);
  if (given !== undefined) return given;
  const relation = referredBy(item.type, field);
  if (relation) {
    const keyIn = (other: Item | null) => other && keyOf(other.type) && other.given(keyOf(other.type)!.name);
    return isToOne(relation) ? keyIn(oneOf(rows, item, relation)) : manyOf(rows, item, relation).map(keyIn);
  }
  const list = countedBy(item.type, field);
  return list ? manyOf(rows, item, list).length : rows.world.filler.value(item, field);
}

/** The relation whose key a field such as `authorId` shows. */
export function referredBy(type: GraphQLObjectType, field: Field): Field | undefined {
  const relation = field === keyOf(type) ? undefined : relationByKeyName(type, field.name);
  return relation && keyOf(targetOf(relation)) && (isToOne(relation) || collectionOf(relation.type))
    ? relation
    : undefined;
}

/** The list that a field such as `commentCount` or `totalComments` counts. */
export function countedBy(type: GraphQLObjectType, field: Field): Field | undefined {
  if (!/^Int!?$/.test(String(field.type))) return undefined;
  const words = wordList(field.name);
  const rest = words.filter((word) => !/^(count|total|num|number|of)$/.test(word));
  if (rest.length === words.length || rest.length === 0) return undefined;
  return fieldsOf(type).find(
    (list) => collectionOf(list.type) && listedNoun(list.name) === listedNoun(rest.join("_")),
  );
}

export function viewerOf(rows: Rows): Item | undefined {
  const { viewerType } = rows.world.relations;
  if (!viewerType) return undefined;
  const { root } = rows;
  const given = Object.keys(root.values).find((name) => VIEWER.test(plain(name)));
  const caller = rows.auth?.sub === undefined ? undefined : rows.find(viewerType, rows.auth.sub);
  return (
    caller ??
    (given
      ? (rows.itemOf(viewerType, root.values[given], root, given) ?? undefined)
      : rows.all(viewerType)[0])
  );
}

export function oneOf(rows: Rows, item: Item, field: Field): Item | null {
  const target = targetOf(field);
  const given = item.given(field.name);
  const found = rows.itemOf(target, given, item, field.name);
  if (found || (given !== undefined && !isNonNullType(field.type))) return found;
  if (target === rows.schema.getQueryType()) return rows.root;

  const isOptional = !isNonNullType(field.type);
  if (isOptional && item.origin === "created") return null;
  const type = pickType(rows, item, field);
  if (!type) return null;
  if (!keyOf(type)) return item.inner(type, field.name);
  const picked = pickRow(rows, item, field, type);
  if (picked || isOptional) return picked ?? null;
  // There is no row to point at, and null is not allowed.
  return rows.all(type)[0] ?? new Item(type, rows.world.seededRow(type, 0));
}

function pickType(rows: Rows, item: Item, field: Field): GraphQLObjectType | undefined {
  const inUse = rows.typesInUse(targetOf(field));
  const members = inUse.length > 0 ? inUse : membersOf(rows.schema, targetOf(field));
  const usual = members.filter(({ name }) => !/error|failure|notfound/i.test(name));
  const choices = usual.length > 0 ? usual : members;
  const viewer = choices.find((type) => type === rows.world.relations.viewerType);
  return (
    viewer ??
    choices[Math.floor(rows.world.draw(item.type.name, item.id, field.name, "type") * choices.length)]
  );
}

function pickRow(rows: Rows, item: Item, field: Field, type: GraphQLObjectType): Item | undefined {
  const inverse = rows.world.relations.inverse(item.type, field, type);
  const position = keyOf(item.type) ? rows.table(item.type).first.indexOf(item.id) : -1;
  const { first, rows: stored } = rows.table(type);
  // A row whose side of the relation was loaded keeps it as it was.
  const isFree = (id: string) => !inverse || !stored.get(id)!.values[loadedNote(inverse.name)];
  if (inverse && isToOne(inverse))
    return isFree(first[position] ?? first[0]!) ? rows.find(type, first[position]) : undefined;
  // A row points only at those before it, so a relation to its own type makes a tree.
  const choices = (type === item.type && position >= 0 ? first.slice(0, position) : first).filter(isFree);
  const share =
    position >= 0 && position < ROWS_OF_FIRST ? 0 : rows.world.draw(item.type.name, item.id, field.name);
  return choices.length > 0 ? rows.find(type, choices[Math.floor(share * choices.length)]) : undefined;
}

export function manyOf(rows: Rows, item: Item, field: Field): Item[] {
  const target = targetOf(field);
  const given = givenList(item, field);
  if (given !== undefined)
    return (given ?? []).flatMap(
      (value, at) => rows.itemOf(target, value, item, `${field.name}/${at}`) ?? [],
    );
  if (rows.typesInUse(target).length === 0) {
    const members =
      item.origin === "created" || /errors$/i.test(field.name) ? [] : membersOf(rows.schema, target);
    return members.length === 0
      ? []
      : [0, 1, 2].map((at) => item.inner(members[at % members.length]!, `${field.name}/${at}`));
  }
  const all = rows.all(target);
  // `Query`, and the objects without a key that group its fields.
  if (
    item.type === rows.schema.getQueryType() ||
    (!keyOf(item.type) && item.id.includes(`${rows.root.type.name} /`))
  )
    return all;
  const isViewer = item.type === rows.world.relations.viewerType && item.is(viewerOf(rows));
  return all.filter((other) => holds(rows, item, field, other, isViewer));
}

/** `posts` and `postsConnection` are one list, so either may have been given. */
export function givenList(item: Item, field: Field): unknown[] | null | undefined {
  const isTwin = (name: string) => {
    const other = item.type.getFields()[name];
    return (
      other &&
      collectionOf(other.type) &&
      targetOf(other) === targetOf(field) &&
      listedNoun(name) === listedNoun(field.name)
    );
  };
  const name = item.given(field.name) === undefined ? Object.keys(item.values).find(isTwin) : field.name;
  const given = name === undefined ? undefined : item.given(name);
  return isObject(given) ? undefined : (given as unknown[] | null | undefined);
}

function holds(rows: Rows, item: Item, field: Field, other: Item, isViewer: boolean): boolean {
  const { relations } = rows.world;
  const inverse = relations.inverse(item.type, field, other.type);
  if (inverse && isToOne(inverse)) {
    if (item.origin !== "asked" || other.given(inverse.name) !== undefined)
      return item.is(oneOf(rows, other, inverse));
  } else if (inverse && givenList(other, inverse) !== undefined) {
    return manyOf(rows, other, inverse).some((each) => each.is(item));
  } else if (
    !inverse &&
    other.type !== item.type &&
    relations.mainLists(item.type, other.type).includes(field)
  ) {
    const parentKey = fieldNamed(other.type, `${item.type.name}id`);
    if (parentKey && other.given(parentKey.name) !== undefined)
      return String(other.given(parentKey.name)) === item.id;
    if (isViewer) return true;
  }
  if (item.origin === "created" || other.origin === "created" || item.is(other)) return false;
  // Both sides of a many-to-many draw the same number.
  const sides = [
    `${item.type.name} ${item.id} ${field.name}`,
    `${other.type.name} ${other.id} ${inverse?.name}`,
  ];
  const isFirst = (each: Item) => rows.table(each.type).first[0] === each.id;
  return (
    rows.world.draw(...sides.sort()) < LINKED_SHARE ||
    (isFirst(other) && (!inverse || isFirst(item) || item.origin === "asked"))
  );
}
