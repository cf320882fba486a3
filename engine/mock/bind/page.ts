import { getNamedType, isObjectType, type GraphQLInputType, type GraphQLObjectType } from "graphql";
import { badInput } from "../../base/engine-error.ts";
import { isObject, type Entries } from "../../base/is-object.ts";
import type { Answer, Item } from "../rows/item.ts";
import type { Beside } from "../rows/load.ts";
import { plain } from "../shape/names.ts";
import { isLeaf, isList, keyOf, type Field } from "../shape/types.ts";

const ROLES = {
  first: /^(first|limit|take|top|count|size|max|pagesize|perpage|maxresults)$/,
  last: /^last$/,
  offset: /^(offset|skip|start)$/,
  page: /^(page|pagenumber)$/,
  after: /^(after|cursor|nexttoken|pagetoken)$/,
  before: /^before$/,
};
const GROUP = /^(pagination|paging|paginate|page|pager|slice)(input|args|options|params|request)?$/;
const TOTAL = /^(total|count|total(count|items|results|records|docs|elements)|filteredcount)$/;
const USUAL_PAGE_SIZE = 20;

type Paging = Partial<Record<keyof typeof ROLES, unknown>>;

/** A part of a list: the items from `start` up to `end`. */
export interface Page {
  readonly all: readonly Item[];
  readonly items: readonly Item[];
  readonly start: number;
  readonly end: number;
  readonly size: number | undefined;
}

export function isPaging({ name }: { name: string; type: GraphQLInputType }): boolean {
  return GROUP.test(plain(name)) || Object.values(ROLES).some((role) => role.test(plain(name)));
}

/** A cursor names its item, so it holds when rows are added before it. Its position serves once the item is gone. */
export function cursorOf(item: Item, position: number): string {
  return btoa(`${position}:${encodeURIComponent(`${item.type.name} ${item.id}`)}`);
}

export function pageOf(all: readonly Item[], args: Entries, beside?: Beside): Page {
  const paging = pagingIn(args);
  const count = (role: keyof Paging): number | undefined => {
    if (paging[role] === undefined) return undefined;
    if (Number(paging[role]) >= 0) return Number(paging[role]);
    throw badInput(`A page cannot be given by ${JSON.stringify(paging[role])}. Use a number of 0 or more.`);
  };
  let start = paging.after === undefined ? 0 : placeOf(all, paging.after, beside)[1];
  let end = paging.before === undefined ? all.length : placeOf(all, paging.before, beside)[0];
  const size = count("first") ?? (paging.page === undefined ? undefined : USUAL_PAGE_SIZE);
  start += (count("offset") ?? 0) + Math.max(0, (count("page") ?? 1) - 1) * (size ?? 0);
  end = Math.min(end, start + (size ?? Infinity));
  start = Math.max(start, end - (count("last") ?? Infinity));
  return { all, items: all.slice(start, end), start, end, size };
}

function pagingIn(args: Entries): Paging {
  const paging: Paging = {};
  for (const [name, value] of Object.entries(args)) {
    if (isObject(value) && GROUP.test(plain(name))) Object.assign(paging, pagingIn(value));
    else if (value !== null && value !== "" && typeof value !== "boolean")
      for (const [role, names] of Object.entries(ROLES))
        if (names.test(plain(name))) paging[role as keyof Paging] = value;
  }
  return paging;
}

/** Where the items before a cursor end, and where those after it start. It may be one that was loaded, or a row's key. */
function placeOf(all: readonly Item[], cursor: unknown, beside: Beside | undefined): [number, number] {
  const key = String(isObject(cursor) ? Object.values(cursor)[0] : cursor);
  const [, position, name] = /^(\d+):(.*)$/.exec(decoded(key)) ?? [];
  const at = all.findIndex((item) =>
    name
      ? encodeURIComponent(`${item.type.name} ${item.id}`) === name
      : item.id === key || edgeOf(beside, item)?.cursor === key,
  );
  if (at >= 0) return [at, at + 1];
  if (position) return [Number(position), Number(position)];
  throw badInput(`${JSON.stringify(key)} is not a cursor of this list. Use one that a page of it gave.`);
}

function decoded(text: string): string {
  try {
    return atob(text);
  } catch {
    return "";
  }
}

/** What was loaded for an item's edge. */
function edgeOf(beside: Beside | undefined, item: Item): Entries | undefined {
  const key = keyOf(item.type)?.name;
  const byPlace = beside?.edges[Number(item.id.split("/").at(-1))];
  return (
    (key
      ? beside?.edges.find((edge) => isObject(edge?.node) && String(edge.node[key]) === item.id)
      : byPlace) ?? undefined
  );
}

/** The object around a page, such as a connection. */
export function wrapperOf(
  parent: Item,
  field: Field,
  type: GraphQLObjectType,
  page: Page,
  beside?: Beside,
): Item {
  const { all, items, start, end, size } = page;
  const cursorAt = (at: number) =>
    items[at] ? (edgeOf(beside, items[at])?.cursor ?? cursorOf(items[at], start + at)) : null;
  const number = size ? Math.floor(start / size) + 1 : 1;
  const isText = ({ type }: Field) => !/^Int/.test(String(type));
  const leaves: readonly (readonly [RegExp, (field: Field) => unknown])[] = [
    [/^has(next|more)(page)?$/, () => end < all.length],
    [/^hasprev(ious)?(page)?$/, () => start > 0],
    [/^startcursor$/, ({ type }) => cursorAt(0) ?? (String(type).endsWith("!") ? "" : null)],
    [
      /^(endcursor|cursor)$/,
      ({ type }) => cursorAt(items.length - 1) ?? (String(type).endsWith("!") ? "" : null),
    ],
    [
      /^next(cursor|token|page|pagetoken)?$/,
      (each) => (end >= all.length ? null : isText(each) ? cursorAt(items.length - 1) : number + 1),
    ],
    [/^prev(ious)?(page)?$/, (each) => (start === 0 || isText(each) ? null : number - 1)],
    [/^(page|currentpage)$/, () => number],
    [/^(pages|totalpages|pagecount|lastpage)$/, () => (size ? Math.ceil(all.length / size) : 1)],
    [/^(limit|pagesize|(items)?perpage)$/, () => size ?? all.length],
    [/^itemcount$/, () => items.length],
    [/^(offset|skip)$/, () => start],
  ];

  const answer: Answer = (each, holder) => {
    const [name, named] = [plain(each.name), getNamedType(each.type)];
    const loaded = holder.type === type ? beside?.wrapper[each.name] : undefined;
    if (isLeaf(each) && (TOTAL.test(name) || name === `${plain(all[0]?.type.name ?? "")}count`)) {
      // A loaded total may speak of more items than were loaded, and then moves with the list.
      return typeof loaded === "number"
        ? loaded + (beside!.items ? all.length - beside!.items.length : 0)
        : all.length;
    }
    if (loaded !== undefined) return loaded;
    if (isLeaf(each)) return leaves.find(([pattern]) => pattern.test(name))?.[1](each);
    if (name === "edges" && isObjectType(named))
      return items.map((node, at) =>
        holder.inner(named, node.id, { ...edgeOf(beside, node), node, cursor: cursorAt(at) }),
      );
    if (isList(each.type))
      return holder.type === type &&
        !name.includes("error") &&
        (name === "nodes" || !type.getFields().edges || named === items[0]?.type || items.length === 0)
        ? items
        : undefined;
    return isObjectType(named) && !keyOf(named) ? holder.inner(named, each.name, {}, answer) : undefined;
  };
  return parent.inner(type, field.name, {}, answer);
}
