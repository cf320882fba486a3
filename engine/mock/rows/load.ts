import {
  getNamedType,
  getNullableType,
  isListType,
  isNonNullType,
  isObjectType,
  type GraphQLLeafType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLType,
} from "graphql";
import { didYouMean } from "../../../schema/did-you-mean.ts";
import { badInput } from "../../base/engine-error.ts";
import { isObject, type Entries } from "../../base/is-object.ts";
import {
  collectionOf,
  fieldsOf,
  isLeaf,
  isList,
  isToOne,
  keyOf,
  membersOf,
  relationByKeyName,
  rowTypesOf,
  targetOf,
  type Collection,
  type Field,
} from "../shape/types.ts";
import type { Item } from "./item.ts";
import { referredBy } from "./read.ts";
import type { Rows } from "./rows.ts";
import { besideNote, loadedNote } from "./tables.ts";

type Values = Record<string, unknown>;

/** What was given beside a connection's items: the wrapper's own values, each edge's, and the items that they were given for. */
export interface Beside {
  readonly wrapper: Entries;
  readonly edges: readonly (Entries | null)[];
  readonly items: readonly unknown[] | undefined;
}

/** Stores rows by the names of their types, and what a response has for the fields of `Query`. All may be partial and nested. */
export function loadRows(rows: Rows, data: unknown): void {
  if (!isObject(data))
    throw badInput("The data must be an object of type names and their rows, or a response.");
  const query = rows.schema.getQueryType()!;
  const isResponse = isObject(data.data) && !("data" in query.getFields());
  const loader = new Loader(rows);
  const root: Values = {};
  for (const [name, value] of Object.entries(isResponse ? (data.data as Entries) : data)) {
    const type = rows.schema.getType(name);
    if ((type === query || (name === "Query" && !type)) && isObject(value)) Object.assign(root, value);
    else if (type && rowTypesOf(rows.schema, type).length > 0) loader.table(type, value);
    else if (name in query.getFields() || name === "__typename") root[name] = value;
    else if (type)
      throw badInput(`${name} has no id, so it has no rows. Give it inside the object that holds it.`);
    else {
      const known = [...Object.keys(rows.schema.getTypeMap()), ...Object.keys(query.getFields())];
      throw badInput(`The API has no type and no query named \`${name}\`.${didYouMean(name, known)}`);
    }
  }
  if (Object.keys(root).length > 0) loader.root(root);
  loader.finish();
}

class Loader {
  readonly #rows: Rows;
  /** Work that waits until every row is known: keys that stand for rows, and then the other sides of relations. */
  readonly #references: (() => void)[] = [];
  readonly #inverses: (() => void)[] = [];

  constructor(rows: Rows) {
    this.#rows = rows;
  }

  table(type: GraphQLNamedType, given: unknown): void {
    if (isObjectType(type)) this.#writable(type);
    for (const [at, value] of [given].flat().entries()) {
      if (!isObject(value)) throw badInput(`${type.name}[${at}] must be an object of fields.`);
      this.#object(type, value, `${type.name}[${at}]`);
    }
  }

  root(given: Entries): void {
    const { root } = this.#rows;
    this.#rows.patch(root, this.#values(root.type, given, root.type.name));
  }

  finish(): void {
    for (const step of [...this.#references, ...this.#inverses]) step();
  }

  #writable(type: GraphQLObjectType) {
    return this.#rows.tables.writable(type.name, () => ({ rows: new Map(), first: [], seeded: false }));
  }

  /** Gives the form in which the object is stored in its holder. */
  #object(declared: GraphQLNamedType, given: unknown, path: string): Entries {
    const rows = this.#rows;
    if (!isObject(given)) return this.#reference(declared, given, path);
    const names = membersOf(rows.schema, declared).map(({ name }) => name);
    if (given.__typename !== undefined && !names.includes(given.__typename as string))
      throw badInput(
        `${path}: ${JSON.stringify(given.__typename)} is not a ${declared.name}.${didYouMean(String(given.__typename), names)}`,
      );
    const type = rows.memberFor(declared, given);
    const values = this.#values(type, given, path);
    const keyField = keyOf(type);
    if (!keyField) return { __typename: type.name, ...values };

    const table = this.#writable(type);
    let key = values[keyField.name] ?? undefined;
    // Far from the small numbers that people give, some of which may be still to come.
    for (let number = 1001 + table.rows.size; key === undefined; number++)
      if (!table.rows.has(String(rows.world.keyFor(type, number)))) key = rows.world.keyFor(type, number);
    const before = table.rows.get(String(key));
    if (!before) table.first.push(String(key));
    const item = rows.put(type, {
      id: String(key),
      origin: "loaded",
      values: { ...before?.values, ...values, [keyField.name]: key },
    });
    this.#inverses.push(() => this.#setInverses(item, values));
    return item.stored;
  }

  /** A key in the place of a row. Where no row has it, one is made. */
  #reference(declared: GraphQLNamedType, key: unknown, path: string): Entries {
    const [first] = rowTypesOf(this.#rows.schema, declared);
    if (!first || (typeof key !== "string" && typeof key !== "number"))
      throw badInput(`${path} must be an object${first ? " or an id" : ""}.`);
    const stored: Values = {};
    this.#references.push(() =>
      Object.assign(stored, this.#object(declared, { [keyOf(first)!.name]: key }, path)),
    );
    return stored;
  }

  #values(type: GraphQLObjectType, given: Entries, path: string): Values {
    const values: Values = {};
    for (const [name, value] of Object.entries(given)) {
      if (name === "__typename" || value === undefined) continue;
      const own = type.getFields()[name];
      const relation = own ? isLeaf(own) && referredBy(type, own) : relationByKeyName(type, name);
      const field = relation || own;
      if (!field)
        throw badInput(
          `${path}: ${type.name} has no field \`${name}\`.${didYouMean(name, Object.keys(type.getFields()))}`,
        );
      if (relation && given[relation.name] !== undefined) continue;
      const collection = value === null ? undefined : collectionOf(field.type);
      if (collection?.wrapper && isObject(value))
        Object.assign(values, this.#wrapped(field, collection, value, `${path}.${name}`));
      else if (collection?.wrapper)
        values[field.name] = [value]
          .flat()
          .map((each, at) => this.#object(collection.item, each, `${path}.${name}[${at}]`));
      else values[field.name] = this.#value(field.type, value, `${path}.${name}`);
      if (!isLeaf(field) && field.name in values) values[loadedNote(field.name)] = true;
    }
    return values;
  }

  #value(type: GraphQLType, value: unknown, path: string): unknown {
    if (value === null && isNonNullType(type))
      throw badInput(`${path} cannot be null. Leave it out to have it filled in.`);
    if (value === null) return null;
    const inner = getNullableType(type);
    if (isListType(inner)) {
      if (!Array.isArray(value)) throw badInput(`${path} must be a list.`);
      return value.map((each, at) => this.#value(inner.ofType, each, `${path}[${at}]`));
    }
    if (!isLeaf({ type })) return this.#object(getNamedType(type), value, path);
    try {
      return (inner as GraphQLLeafType).serialize(JSON.parse(JSON.stringify(value)));
    } catch (error) {
      throw badInput(`${path}: ${(error as Error).message}`);
    }
  }

  #wrapped({ name }: Field, { wrapper }: Collection, given: Entries, path: string): Values {
    const values = this.#values(wrapper!, given, path);
    const edges = (values.edges ?? []) as (Entries | null)[];
    const list = fieldsOf(wrapper!).find(
      (field) => field.name !== "edges" && isList(field.type) && !isLeaf(field) && values[field.name],
    );
    const items = (list ? values[list.name] : values.edges && edges.map((edge) => edge?.node ?? {})) as
      unknown[] | undefined;
    const rest = Object.entries(values).filter(
      ([part]) => part !== "edges" && part !== "pageInfo" && part !== list?.name,
    );
    const beside = { wrapper: Object.fromEntries(rest), edges, items };
    return { ...(items && { [name]: items }), [besideNote(name)]: beside };
  }

  #setInverses(item: Item, values: Entries): void {
    const rows = this.#rows;
    for (const field of fieldsOf(item.type).filter((each) => !isLeaf(each) && values[each.name])) {
      for (const value of [values[field.name]].flat()) {
        const other = rows.itemOf(targetOf(field), value, item, field.name);
        const inverse = other && rows.world.relations.inverse(item.type, field, other.type);
        if (inverse && isToOne(inverse) && other.given(inverse.name) === undefined)
          rows.patch(other, { [inverse.name]: item.stored, [loadedNote(inverse.name)]: true });
      }
    }
  }
}
