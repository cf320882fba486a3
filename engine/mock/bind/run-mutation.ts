import { getNamedType } from "graphql";
import { isObject, type Entries } from "../../base/is-object.ts";
import { timeAs } from "../rows/filler.ts";
import type { Item } from "../rows/item.ts";
import { leafOf, manyOf, viewerOf } from "../rows/read.ts";
import type { Rows } from "../rows/rows.ts";
import { deleteRow, finishUpdating, setListed } from "../rows/write.ts";
import {
  admits,
  handlesOf,
  isLeaf,
  isList,
  keyOf,
  rowTypesOf,
  targetOf,
  type Field,
} from "../shape/types.ts";
import { assign, create, fieldSetBy, givenIn, missingRow, type Given } from "./assign.ts";
import { listFor, partsOf, type MutationBinding, type Part } from "./bind-mutation.ts";
import { fieldFor, inputsOf, matches } from "./filter.ts";
import { impliedBy } from "./implied-by.ts";
import { payloadOf } from "./payload.ts";

const valueAt = (args: Entries, { path }: Part): unknown =>
  path.reduce<unknown>((outer, name) => (isObject(outer) ? outer[name] : undefined), args);

/** Does what a mutation is bound to, and gives its result. One that is not bound only answers. */
export function runMutation(
  rows: Rows,
  field: Field,
  binding: MutationBinding | undefined,
  args: Entries,
): unknown {
  const inputs = Object.fromEntries(
    partsOf(undefined, field.args).map((part) => [part.name, valueAt(args, part)]),
  );
  const items = binding && write(rows, field, binding, args).map((item) => rows.current(item));
  return payloadOf(rows, field, { items, inputs });
}

function write(rows: Rows, field: Field, binding: MutationBinding, args: Entries): Item[] {
  const { action, type, parts, selectors } = binding;
  const givenFor = (some: readonly Part[]) => some.map((part): Given => [part, valueAt(args, part)]);
  const given = givenFor(parts);
  if (action === "create") {
    const [list, values] =
      given.find(
        ([input, value]) =>
          !isLeaf(input) &&
          Array.isArray(value) &&
          !fieldSetBy(type, input.name) &&
          inputsOf(input.type).filter(({ name }) => fieldSetBy(type, name)).length * 2 >
            inputsOf(input.type).length,
      ) ?? [];
    const isBatch =
      list &&
      !given.some(
        ([input, value]) =>
          value !== undefined && fieldSetBy(type, input.name) && isLeaf(fieldSetBy(type, input.name)!),
      );
    const inputs = isBatch
      ? (values as Entries[]).map((each) => [...given, ...givenIn(list, each)])
      : [given];
    return inputs.flatMap((each) => insert(rows, binding, each, args.on_conflict));
  }

  const [key] = selectors;
  const isAboutOne = key && isLeaf(key) && !isList(key.type);
  let items = selected(rows, binding, args);
  const isForeign = isAboutOne && /.id$/i.test(key.name) && !fieldFor(type, key.name);
  const parent =
    action === "delete" && items.length === 0 && isForeign && rows.findAnywhere(valueAt(args, key));
  if (parent) items = listedBy(rows, binding, parent, args);
  if (action === "upsert") {
    // Prisma gives the values for each case apart.
    const without = (name: string) => givenFor(parts.filter(({ path }) => path[0] !== name));
    if (items.length === 0)
      return [create(rows, type, [...givenFor(selectors.filter(isLeaf)), ...without("update")])];
    return items.map((item) => update(rows, item, binding, without("create")));
  }
  // Hasura answers null for a key that no row has.
  const mayMiss = getNamedType(field.type).name === "Boolean" || field.name.endsWith("_by_pk");
  if (items.length === 0 && isAboutOne && !mayMiss) throw missingRow(type, valueAt(args, key));
  if (action === "delete")
    return items.map((item) => (rows.find(item.type, item.id) ? deleteRow(rows, item) : item));
  if (action === "update") return items.map((item) => update(rows, item, binding, given));

  return items.flatMap((item) => {
    const list = listFor(item.type, parts[0]!, binding.words);
    const others = [(list && given[0]![1]) ?? []].flat().map((id) => {
      const other = rows.find(targetOf(list!), id);
      if (!other) throw missingRow(targetOf(list!), id);
      setListed(rows, item, list!, other, action === "link");
      return other;
    });
    return [finishUpdating(rows, item), ...others];
  });
}

/** With Hasura's `on_conflict`, a row that has the key takes the `update_columns` instead. */
function insert(rows: Rows, binding: MutationBinding, given: readonly Given[], onConflict: unknown): Item[] {
  const { type } = binding;
  const key = given.find(([{ name }]) => name === keyOf(type)?.name)?.[1];
  const existing = isObject(onConflict) && key !== undefined && rows.find(type, key);
  if (!existing) return [create(rows, type, given)];
  const columns = [onConflict.update_columns ?? []].flat();
  const changes = given.filter(([{ name }]) => columns.includes(name));
  return columns.length > 0 ? [update(rows, existing, binding, changes)] : [];
}

/** In `removeReaction(subjectId:, content:)` the id is of the row in whose list they are. */
function listedBy(rows: Rows, { type, parts }: MutationBinding, parent: Item, args: Entries): Item[] {
  const given = Object.fromEntries(parts.map((part) => [part.name, valueAt(args, part)]));
  return rowTypesOf(rows.schema, type)
    .flatMap((member) => rows.world.relations.mainLists(parent.type, member).slice(0, 1))
    .flatMap((list) => manyOf(rows, parent, list))
    .filter((item) => admits(rows.schema, type, item.type) && matches(rows, item, parts, given))
    .slice(0, 1);
}

function selected(rows: Rows, { action, type, selectors }: MutationBinding, args: Entries): Item[] {
  const [key] = selectors.filter(isLeaf);
  const filters = selectors.filter((part) => !isLeaf(part) && isObject(valueAt(args, part)));
  const passes = (item: Item) =>
    filters.every((part) => matches(rows, item, inputsOf(part.type), valueAt(args, part) as Entries));
  if (key) {
    const byHandle = (value: unknown) =>
      rows
        .all(type)
        .find((item) =>
          handlesOf(item.type).some(
            (field) => field.name === key.name && leafOf(rows, item, field) === value,
          ),
        );
    return [valueAt(args, key) ?? []]
      .flat()
      .flatMap(
        (value) => (/ids?$/i.test(key.name) ? undefined : byHandle(value)) ?? rows.find(type, value) ?? [],
      )
      .filter(passes);
  }
  if (selectors.length > 0) return rows.all(type).filter(passes);
  if (action === "upsert") return [];
  const viewer = viewerOf(rows);
  return viewer && admits(rows.schema, type, viewer.type) ? [viewer] : rows.all(type).slice(0, 1);
}

function update(rows: Rows, item: Item, { words }: MutationBinding, given: readonly Given[]): Item {
  for (const [field, implied] of impliedBy(item.type, words)) {
    const now = () => timeAs(getNamedType(field.type).name, rows.clock.now());
    const value = implied === "toggle" ? !leafOf(rows, item, field) : implied === "now" ? now() : implied;
    rows.patch(item, { [field.name]: value });
  }
  assign(rows, item, given);
  return finishUpdating(rows, item);
}
