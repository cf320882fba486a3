import { getNamedType, isEnumType } from "graphql";
import { isObject, type Entries } from "../../base/is-object.ts";
import type { Item } from "../rows/item.ts";
import { leafOf, manyOf, oneOf } from "../rows/read.ts";
import type { Rows } from "../rows/rows.ts";
import { plain } from "../shape/names.ts";
import { collectionOf, fieldNamed, isLeaf, isToOne } from "../shape/types.ts";
import { compare } from "./operators.ts";

const ORDER = /^(order|sort|ordering|sorting|orders|sorts)(by|key|field)?$/;
const DIRECTION = /^((order|sort)?(direction|dir)|sortorder|reverse|desc|descending)$/;
const DIRECTION_WORD = /^(asc|desc)(ending)?(nulls(first|last))?$/;

/** The names that lead to a value, and whether the greatest comes first. */
interface Key {
  readonly path: readonly string[];
  readonly descending: boolean;
}

export function isOrdering({ name }: { name: string }): boolean {
  return ORDER.test(plain(name)) || DIRECTION.test(plain(name));
}

/** Items in the order that arguments ask for. Rows that compare alike stay as they were. */
export function ordered(rows: Rows, items: readonly Item[], args: Entries): readonly Item[] {
  const given = Object.entries(args).filter(
    ([name, value]) => isOrdering({ name }) && value !== null && value !== undefined,
  );
  if (given.length === 0) return items;
  const isDirection = ([name, value]: [string, unknown]) =>
    DIRECTION.test(plain(name)) ||
    DIRECTION_WORD.test(plain(String(isObject(value) || Array.isArray(value) ? "" : value)));
  const reversed = given.filter(isDirection).some(([, value]) => value === true || isDescending(value));
  const keys = given.filter((entry) => !isDirection(entry)).flatMap(([, value]) => keysOf(value, []));
  const sorted = items.map((item, position) => ({
    item,
    position,
    values: keys.map(({ path }) => valueAt(rows, item, path)),
  }));
  const isUnordered = sorted.every(({ values }) => values.every((value) => value === undefined));
  if (isUnordered) return reversed !== (keys[0]?.descending ?? false) ? items.toReversed() : items;
  sorted.sort((a, b) =>
    keys.reduce(
      (sign, { descending }, at) =>
        sign || compare(a.values[at], b.values[at]) * (descending !== reversed ? -1 : 1),
      0,
    ),
  );
  return sorted.map(({ item }) => item);
}

const isDescending = (value: unknown): boolean =>
  value === -1 || (typeof value === "string" && /^desc/i.test(value));

/** Reads `TITLE_DESC`, `"-title"`, `"title:desc"`, `{ title: desc }` and `{ field: TITLE, direction: DESC }`. */
function keysOf(value: unknown, path: readonly string[]): Key[] {
  if (Array.isArray(value)) return value.flatMap((each) => keysOf(each, path));
  if (typeof value === "string" && path.length === 0) {
    if (/^(newest|latest|recent|oldest)/i.test(value))
      return [{ path: ["createdAt"], descending: !/^o/i.test(value) }];
    const [, sign, name, direction] = /^([-+]?)(.*?)[_: ]?(asc|desc)?$/is.exec(value)!;
    return [{ path: name!.split(/\.|__/), descending: sign === "-" || isDescending(direction) }];
  }
  if (!isObject(value)) return value === null ? [] : [{ path, descending: isDescending(value) }];
  const entries = Object.entries(value);
  const named = entries.find(
    ([name, each]) =>
      /^(field|key|by|column|sort|asc|desc)$/.test(name) &&
      typeof each === "string" &&
      !DIRECTION_WORD.test(plain(each)),
  );
  if (!named) return entries.flatMap(([name, each]) => keysOf(each, [...path, name]));
  return [
    {
      path: [...path, named[1] as string],
      descending: named[0] === "desc" || entries.some((entry) => entry !== named && isDescending(entry[1])),
    },
  ];
}

function valueAt(rows: Rows, item: Item | null, [name, ...rest]: readonly string[]): unknown {
  const field =
    item && name !== undefined && (fieldNamed(item.type, name) ?? fieldNamed(item.type, `${name}at`));
  if (!field) return undefined;
  if (collectionOf(field.type)) return manyOf(rows, item, field).length;
  if (!isLeaf(field)) return isToOne(field) ? valueAt(rows, oneOf(rows, item, field), rest) : undefined;
  const [value, type] = [leafOf(rows, item, field), getNamedType(field.type)];
  return isEnumType(type) && value !== null
    ? type.getValues().findIndex((each) => each.name === value)
    : value;
}
