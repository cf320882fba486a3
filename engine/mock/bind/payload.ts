import { getNamedType, isLeafType, isNonNullType, type GraphQLObjectType } from "graphql";
import type { Entries } from "../../base/is-object.ts";
import { Item, type Answer } from "../rows/item.ts";
import { leafOf, oneOf, viewerOf } from "../rows/read.ts";
import type { Rows } from "../rows/rows.ts";
import { plain } from "../shape/names.ts";
import {
  admits,
  collectionOf,
  fieldNamed,
  isList,
  isToOne,
  keyOf,
  membersOf,
  nodeOf,
  type Field,
} from "../shape/types.ts";
import { cursorOf } from "./page.ts";
import { resolveField } from "./resolve-field.ts";

/** What a mutation did, or what a subscription hears of. */
export interface Outcome {
  /** The rows that were written. Undefined for a mutation that is not bound. */
  readonly items: readonly Item[] | undefined;
  /** The inputs by their names, which a payload may repeat. */
  readonly inputs: Entries;
  readonly action?: string;
}

/** The result of a mutation or an event, in the type that its field declares. */
export function payloadOf(rows: Rows, field: Field, outcome: Outcome): unknown {
  const { items, inputs } = outcome;
  const holder = new Item(rows.root.type, {
    id: `${field.name}${JSON.stringify(items?.map(({ id }) => id) ?? inputs)}`,
    origin: "seeded",
    values: {},
  });
  const [first] = items ?? [];

  /** Undefined where the outcome says nothing about the field. */
  function valueOf(each: Field, parent: Item, isRoot: boolean): unknown {
    const [type, name] = [getNamedType(each.type), plain(each.name)];
    const some = (values: readonly unknown[]) =>
      isList(each.type) || collectionOf(each.type) ? values : (values[0] ?? null);
    if (
      !isRoot &&
      /(errors?|warnings|problems)$/.test(name) &&
      (isList(each.type) || !isNonNullType(each.type))
    )
      return some([]);
    if (isLeafType(type)) {
      if (!isRoot && (name === "clientmutationid" || inputs[each.name] !== undefined))
        return inputs[each.name] ?? null;
      if (
        type.name === "Boolean" &&
        (isRoot || /^(success|successful|ok|deleted|removed|status)$/.test(name))
      )
        return isRoot && items ? items.length > 0 : true;
      const key = (item: Item) => item.given(keyOf(item.type)!.name);
      if (items && type.name === "Int" && (isRoot || /affected|count/.test(name))) return items.length;
      if (
        items &&
        (isRoot
          ? /^(ID|String)$/.test(type.name)
          : /^(deleted|removed).*ids?$|^ids?$/.test(name) || name === `${plain(first?.type.name ?? "")}id`)
      )
        return some(items.map(key));
      if (/^(mutation|action|event|operation|type)(type)?$/.test(name) && "getValues" in type)
        return type
          .getValues()
          .find((value) => plain(value.name).includes(outcome.action?.slice(0, 5) ?? "?"))?.name;
      const own = first && !isRoot && fieldNamed(first.type, name);
      return own && getNamedType(own.type) === type ? leafOf(rows, first, own) : undefined;
    }

    const node = nodeOf(type);
    const fitting = (items ?? []).filter((item) =>
      admits(
        rows.schema,
        node ?? (collectionOf(each.type)?.wrapper && !isRoot ? collectionOf(each.type)!.item : type),
        item.type,
      ),
    );
    const named = !isRoot && (inputs[`${each.name}Id`] ?? inputs[`${each.name}_id`]);
    const byInput = named ? rows.find(type, named) : undefined;
    if (byInput) return byInput;
    if (fitting.length > 0 && node)
      return some(
        fitting.map((item) =>
          parent.inner(type as GraphQLObjectType, item.id, { node: item, cursor: cursorOf(item, 0) }),
        ),
      );
    if (fitting.length > 0 || (items?.length === 0 && keyOf(type))) return some(fitting);
    const relation = first && fieldNamed(first.type, name);
    if (!isRoot && relation && isToOne(relation) && getNamedType(relation.type) === type)
      return oneOf(rows, first, relation);
    const viewer = viewerOf(rows);
    if (type === viewer?.type) return some([viewer]);
    if (type === rows.root.type) return rows.root;

    const members = membersOf(rows.schema, type);
    const member =
      members.find(({ name }) => !/error|fail|invalid|notfound|denied/i.test(name)) ?? members[0];
    if (!member || keyOf(member) || (!isRoot && !/^(data|result|payload)$/.test(name))) return undefined;
    const inner = parent.inner(member, each.name, {}, answer);
    return isList(each.type) ? [inner] : inner;
  }

  const answer: Answer = (each, parent) => valueOf(each, parent, false);
  const value = valueOf(field, holder, true);
  return value === undefined ? resolveField(rows, holder, { ...field, args: [] }, {}) : value;
}
