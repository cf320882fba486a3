import { getNamedType, getNullableType, isListType, isNonNullType, type GraphQLType } from "graphql";
import { EngineError } from "../../base/engine-error.ts";
import { isObject, type Entries } from "../../base/is-object.ts";
import { Item } from "../rows/item.ts";
import type { Beside } from "../rows/load.ts";
import { countedBy, givenList, leafOf, manyOf, oneOf, viewerOf } from "../rows/read.ts";
import type { Rows } from "../rows/rows.ts";
import { plain } from "../shape/names.ts";
import { VIEWER } from "../shape/relations.ts";
import {
  admits,
  collectionOf,
  fieldNamed,
  isLeaf,
  isList,
  keyOf,
  rowTypesOf,
  targetOf,
  type Field,
} from "../shape/types.ts";
import { matches } from "./filter.ts";
import { idsArgument, lookUp } from "./look-up.ts";
import { ordered } from "./order.ts";
import { pageOf, wrapperOf } from "./page.ts";
import { besideNote } from "../rows/tables.ts";

/** The value of a field that reads: a scalar, an `Item`, or lists of them. */
export function resolveField(rows: Rows, item: Item, field: Field, args: Entries): unknown {
  const answer = item.answer?.(field, item);
  if (answer !== undefined) return present(rows, item, field, answer, args);
  if (isLeaf(field)) {
    const list = field.args.length > 0 && item.given(field.name) === undefined && countedBy(item.type, field);
    return list
      ? manyOf(rows, item, list).filter((each) => matches(rows, each, field.args, args)).length
      : leafOf(rows, item, field);
  }

  const given = item.given(field.name);
  const collection = collectionOf(field.type);
  if (!collection && !isList(field.type)) return resolveOne(rows, item, field, args);
  if (!collection) return present(rows, item, field, given === undefined ? [] : given, args);
  if (isObject(given) || (givenList(item, field) === null && !isNonNullType(field.type)))
    return present(rows, item, field, given ?? null, args);

  const ids =
    !collection.wrapper && rowTypesOf(rows.schema, collection.item).length > 0 && idsArgument(field);
  if (!ids) return listed(rows, item, field, manyOf(rows, item, field), args);
  const found = (args[ids] as unknown[]).map((id) => rows.find(collection.item, id) ?? null);
  return String(field.type).includes("!]") ? found.filter(Boolean) : found;
}

function resolveOne(rows: Rows, item: Item, field: Field, args: Entries): Item | null {
  const target = targetOf(field);
  const viewer = VIEWER.test(plain(field.name)) && item.given(field.name) !== null && viewerOf(rows);
  if (viewer && admits(rows.schema, target, viewer.type)) return viewer;

  const found = field.args.length > 0 ? lookUp(rows, item, field, args) : undefined;
  if (found === null && isNonNullType(field.type))
    throw new EngineError("NOT_FOUND", `No ${target.name} matches ${JSON.stringify(args)}.`);
  if (found !== undefined) return found;

  const one = oneOf(rows, item, field);
  if (!one || keyOf(one.type) || field.args.length === 0) return one;
  // An object without a key repeats the arguments that name its fields, and differs as they do.
  const echoed = Object.entries(args).flatMap(([name, value]) => {
    const own = fieldNamed(one.type, name);
    const input = field.args.find((each) => each.name === name)!;
    return own && value !== null && String(getNullableType(own.type)) === String(getNullableType(input.type))
      ? [[own.name, value]]
      : [];
  });
  return item.inner(one.type, `${field.name}${JSON.stringify(args)}`, {
    ...Object.fromEntries(echoed),
    ...one.values,
  });
}

/** A list after its filters, its order and its page, in the field's wrapper if it has one. */
function listed(rows: Rows, item: Item, field: Field, all: readonly Item[], args: Entries): unknown {
  const { wrapper } = collectionOf(field.type)!;
  // Some APIs put all of these into one argument.
  const grouped = Object.entries(args).flatMap(([name, value]) =>
    /^(input|options|params|args|query)$/.test(name) && isObject(value) ? [value] : [],
  );
  const settings = Object.assign({}, args, ...grouped) as Entries;
  const kind = plain(String(typeof args.type === "string" ? args.type : ""));
  const ofKind = all.filter(({ type }) => plain(type.name) === kind);
  const kept = (ofKind.length > 0 ? ofKind : all).filter((each) => matches(rows, each, field.args, args));
  const loaded = item.given(besideNote(field.name)) as Beside | undefined;
  const beside = loaded && kept.length < all.length ? { ...loaded, wrapper: {} } : loaded;
  const page = pageOf(ordered(rows, kept, settings), settings, beside);
  return wrapper ? wrapperOf(item, field, wrapper, page, beside) : page.items;
}

/** A value that a hook or a payload gave, with its objects as items. A bare list for a connection is paged. */
export function present(rows: Rows, parent: Item, field: Field, value: unknown, args: Entries): unknown {
  if (isLeaf(field) || value instanceof Item) return value;
  function each(type: GraphQLType, part: unknown, place: string): unknown {
    const inner = getNullableType(type);
    if (!isListType(inner)) return rows.itemOf(getNamedType(type), part, parent, place);
    return Array.isArray(part) ? part.map((one, at) => each(inner.ofType, one, `${place}/${at}`)) : part;
  }
  if (!Array.isArray(value) || !collectionOf(field.type)?.wrapper) return each(field.type, value, field.name);
  const items = value.flatMap(
    (one, at) => rows.itemOf(targetOf(field), one, parent, `${field.name}/${at}`) ?? [],
  );
  return wrapperOf(parent, field, collectionOf(field.type)!.wrapper!, pageOf(items, args));
}
