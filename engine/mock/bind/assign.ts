import { getNamedType, isEnumType, isInputObjectType, isNonNullType, type GraphQLNamedType } from "graphql";
import { EngineError } from "../../base/engine-error.ts";
import { isObject, type Entries } from "../../base/is-object.ts";
import type { Item } from "../rows/item.ts";
import { leafOf, referredBy } from "../rows/read.ts";
import type { Rows } from "../rows/rows.ts";
import { createRow, finishCreating, setListed, setMany, setOne } from "../rows/write.ts";
import { plain } from "../shape/names.ts";
import {
  collectionOf,
  fieldNamed,
  handlesOf,
  isLeaf,
  isList,
  keyOf,
  relationByKeyName,
  rowTypesOf,
  targetOf,
  type Field,
} from "../shape/types.ts";
import { inputsOf, type Input } from "./filter.ts";

/** An input with what it was given, which is undefined where it was left out. */
export type Given = readonly [input: Input, value: unknown];

export const givenIn = (input: Input, value: Entries): Given[] =>
  inputsOf(input.type).map((each) => [each, value[each.name]]);

/** The field that an input sets: `title`, `newTitle`, `authorId` or `tagIds`. */
export function fieldSetBy(type: GraphQLNamedType, name: string): Field | undefined {
  const own =
    fieldNamed(type, name) ??
    fieldNamed(type, plain(name).replace(/^new/, "")) ??
    fieldNamed(type, `is${name}`);
  return own ?? relationByKeyName(type, name);
}

export function missingRow(type: GraphQLNamedType, key: unknown): EngineError {
  return new EngineError("NOT_FOUND", `There is no ${type.name} ${JSON.stringify(key)}.`);
}

export function create(
  rows: Rows,
  declared: GraphQLNamedType,
  given: readonly Given[],
  place?: (item: Item) => void,
): Item {
  const type = rowTypesOf(rows.schema, declared)[0]!;
  const key = given.find(([{ name }]) => fieldNamed(type, name) === keyOf(type))?.[1];
  const item = createRow(rows, type, key ?? undefined);
  for (const [input, value] of given) {
    const field = fieldSetBy(type, input.name);
    // What the caller could have given and did not is absent, and is not filled in.
    if (
      field &&
      field !== keyOf(type) &&
      value === undefined &&
      isLeaf(field) &&
      !isNonNullType(field.type) &&
      !referredBy(type, field) &&
      !item.given(field.name)
    )
      rows.patch(item, { [field.name]: null });
    if (!field && value && /.id$/.test(plain(input.name)) && input.name !== "clientMutationId")
      addToParent(rows, item, input, value);
  }
  place?.(item);
  assign(rows, item, given);
  return finishCreating(rows, item);
}

/** An id that names no field, such as a comment's `subjectId`, is of the row in whose list the new one belongs. */
function addToParent(rows: Rows, item: Item, { name }: Input, key: unknown): void {
  const named = rows.schema.getType(name.replace(/_?id$/i, "").replace(/^./, (first) => first.toUpperCase()));
  const parent = named && keyOf(named) ? rows.find(named, key) : rows.findAnywhere(key);
  if (!parent && named && keyOf(named)) throw missingRow(named, key);
  for (const list of parent ? rows.world.relations.mainLists(parent.type, item.type) : [])
    setListed(rows, parent!, list, item, true);
}

/** Sets the fields that inputs name. The other inputs change nothing. */
export function assign(rows: Rows, item: Item, given: readonly Given[]): void {
  for (const [input, value] of given) {
    if (input.name === "_inc" && isObject(value))
      assign(
        rows,
        item,
        givenIn(input, value).map(([each, by]) => [each, by === undefined ? by : { increment: by }]),
      );
    const named = value === undefined ? undefined : fieldSetBy(item.type, input.name);
    const field = named && ((isLeaf(named) && referredBy(item.type, named)) || named);
    if (!field || field === keyOf(item.type) || (value === null && isNonNullType(field.type))) continue;
    if (isLeaf(field)) setLeaf(rows, item, field, value);
    else if (rowTypesOf(rows.schema, targetOf(field)).length > 0)
      setRelation(rows, item, field, input, value);
    else if (value === null || [value].flat().every(isObject)) rows.patch(item, { [field.name]: value });
  }
}

function setLeaf(rows: Rows, item: Item, field: Field, given: unknown): void {
  const type = getNamedType(field.type);
  let value = given;
  if (isObject(given) && Object.keys(given).length === 1 && !/json/i.test(type.name)) {
    const now = () => Number(leafOf(rows, rows.current(item), field));
    if ("set" in given) value = given.set;
    if ("increment" in given) value = now() + Number(given.increment);
    if ("decrement" in given) value = now() - Number(given.decrement);
  }
  if (isEnumType(type) && typeof value === "string")
    value = type.getValues().find(({ name }) => plain(name) === plain(value as string))?.name;
  // An input may share only its name with the field, as an upload does with a URL.
  const fits =
    value === null ||
    (isList(field.type) === Array.isArray(value) &&
      !(isObject(value) && /^(String|ID|Int|Float|Boolean)$/.test(type.name))) ||
    /json/i.test(type.name);
  if (fits && value !== undefined)
    rows.patch(item, { [field.name]: JSON.parse(JSON.stringify(value)) as unknown });
}

/** Takes keys, objects of fields, and Prisma's `connect`, `create`, `disconnect` and `set`. */
function setRelation(rows: Rows, item: Item, field: Field, input: Input, value: unknown): void {
  const isMany = collectionOf(field.type) !== undefined;
  const rowsFor = (each: Input, given: unknown) =>
    [given ?? []].flat().map((one) => rowFor(rows, targetOf(field), each, one));
  const steps = isObject(value)
    ? givenIn(input, value).filter(
        ([{ name }, given]) => /^(connect|create|disconnect|set|data)$/.test(name) && given !== undefined,
      )
    : [];
  if (steps.length === 0)
    return isMany
      ? setMany(rows, item, field, rowsFor(input, value))
      : setOne(rows, item, field, rowsFor(input, value)[0] ?? null);
  for (const [step, given] of steps) {
    const isIn = step.name !== "disconnect";
    if (!isMany && given !== false) setOne(rows, item, field, (isIn && rowsFor(step, given)[0]) || null);
    else if (step.name === "set") setMany(rows, item, field, rowsFor(step, given));
    else if (isMany) for (const other of rowsFor(step, given)) setListed(rows, item, field, other, isIn);
  }
}

function rowFor(rows: Rows, type: GraphQLNamedType, input: Input, value: unknown): Item {
  const key = isObject(value) ? value[keyOf(type)?.name ?? "id"] : value;
  const isByHandle =
    !isObject(value) && !/ids?$/.test(plain(input.name)) && getNamedType(input.type).name === "String";
  const found =
    rows.find(type, key) ??
    (isByHandle
      ? rows.all(type).find((item) => handlesOf(item.type).some((field) => leafOf(rows, item, field) === key))
      : undefined);
  if (found) return found;
  if (isByHandle && handlesOf(type)[0])
    return create(rows, type, [[{ ...input, name: handlesOf(type)[0]!.name }, value]]);
  if (isObject(value) && isInputObjectType(getNamedType(input.type)) && input.name !== "connect")
    return create(rows, type, givenIn(input, value));
  throw missingRow(type, key ?? value);
}
