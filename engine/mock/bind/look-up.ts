import { getNamedType, isNonNullType, type GraphQLNamedType, type GraphQLObjectType } from "graphql";
import { isObject, type Entries } from "../../base/is-object.ts";
import { hashOf } from "../../base/random.ts";
import { Item } from "../rows/item.ts";
import { manyOf, oneOf } from "../rows/read.ts";
import type { Rows } from "../rows/rows.ts";
import { hasNumericKey } from "../rows/world.ts";
import { handlesOf, isLeaf, isToOne, keyOf, rowTypesOf, targetOf, type Field } from "../shape/types.ts";
import { filterOf, inputsOf, matches, type Input } from "./filter.ts";

/** The fields that some arguments name, with the values that they are given. */
function namedValues(type: GraphQLObjectType, inputs: readonly Input[], given: Entries): [Field, unknown][] {
  return inputs.flatMap((input): [Field, unknown][] => {
    const [filter, value] = [filterOf(type, input), given[input.name]];
    if (value === undefined || value === null) return [];
    if (filter?.kind === "and" && isObject(value)) return namedValues(type, inputsOf(input.type), value);
    return filter?.kind === "field" ? [[filter.field, value]] : [];
  });
}

/** The one row that a field's arguments name. Undefined where they name none, and null where no row matches. */
export function lookUp(rows: Rows, parent: Item, field: Field, args: Entries): Item | null | undefined {
  const target = targetOf(field);
  const types = rowTypesOf(rows.schema, target).filter(
    (type) => namedValues(type, field.args, args).length > 0,
  );
  if (types.length === 0) return undefined;
  const named = namedValues(types[0]!, field.args, args);
  const passes = (item: Item) => types.includes(item.type) && matches(rows, item, field.args, args);
  const key = named.find(([each, value]) => each === keyOf(types[0]!) && !isObject(value));
  if (key) return [rows.find(target, key[1]) ?? []].flat().find(passes) ?? null;

  // `repository { issue(number: 1) }` looks among that repository's issues.
  const [list] = keyOf(parent.type) ? rows.world.relations.mainLists(parent.type, types[0]!) : [];
  const found = (list ? manyOf(rows, parent, list) : rows.all(target)).find(passes);
  if (found) return found;

  // A pasted response does not say which arguments it was for, so it answers those that it does not contradict.
  const pasted = parent.given(field.name) ? oneOf(rows, parent, field) : null;
  const open = (input: Input) => {
    const filter = pasted && filterOf(pasted.type, input);
    return filter?.kind === "field" && pasted!.given(filter.field.name) === undefined;
  };
  if (
    pasted &&
    matches(
      rows,
      pasted,
      field.args.filter((input) => !open(input)),
      args,
    )
  )
    return pasted;

  const type = types.find((each) => each === rows.world.relations.viewerType) ?? types[0]!;
  const back = list && rows.world.relations.inverse(parent.type, list, type);
  const asked = askedRow(
    rows,
    type,
    namedValues(type, field.args, args),
    back && isToOne(back) ? { [back.name]: parent.stored } : {},
  );
  return asked && passes(asked) ? asked : null;
}

/**
 * Nobody can guess the names of seeded rows, so a look-up by name gets a row made for it. That ends once the type
 * has been loaded or written: a row that is not there may then be what the test is about.
 */
function askedRow(
  rows: Rows,
  type: GraphQLObjectType,
  named: readonly [Field, unknown][],
  parent: Entries,
): Item | undefined {
  const values: Record<string, unknown> = { ...parent };
  for (const [field, value] of named) {
    if (isObject(value)) return undefined;
    values[field.name] = isLeaf(field) ? value : rowCalled(rows, targetOf(field), value)?.stored;
  }
  const key = rows.world.keyFor(
    type,
    hasNumericKey(type) ? 1000 + (hashOf(JSON.stringify(values)) % 1e6) : hashOf(JSON.stringify(values)),
  );
  const known = rows.find(type, key);
  if (known || rows.tables.all.has(type.name)) return known;
  const row = { id: String(key), origin: "asked", values: { ...values, [keyOf(type)!.name]: key } } as const;
  rows.world.seededTable(type).rows.set(row.id, row);
  return new Item(type, row);
}

function rowCalled(rows: Rows, target: GraphQLNamedType, name: unknown): Item | undefined {
  const types = rows.typesInUse(target);
  const type = types.find((each) => each === rows.world.relations.viewerType) ?? types[0];
  const [handle] = type ? handlesOf(type) : [];
  const loaded =
    rows.find(target, name) ?? rows.all(target).find((item) => handle && item.given(handle.name) === name);
  return loaded ?? (handle && askedRow(rows, type!, [[handle, name]], {}));
}

/** The argument of a field such as `nodes(ids:)`, which gives a row or null for each id, in their order. */
export function idsArgument(field: Field): string | undefined {
  const [only, other] = field.args;
  return only?.name === "ids" &&
    !other &&
    isNonNullType(only.type) &&
    !getNamedType(field.type).name.endsWith("Connection")
    ? only.name
    : undefined;
}
