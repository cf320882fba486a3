import { isObjectType, type GraphQLNamedType, type GraphQLObjectType, type GraphQLSchema } from "graphql";
import type { Clock } from "../../base/clock.ts";
import { isObject, type Entries } from "../../base/is-object.ts";
import type { Auth } from "../../plan/caller.ts";
import { keyOf, membersOf, rowTypesOf } from "../shape/types.ts";
import { Item } from "./item.ts";
import type { Row, Table, Tables } from "./tables.ts";
import { hasNumericKey, type World } from "./world.ts";

export interface Change {
  readonly action: "created" | "updated" | "deleted";
  readonly item: Item;
}

/** A mock's rows as one operation sees and changes them. */
export class Rows {
  readonly world: World;
  readonly schema: GraphQLSchema;
  readonly tables: Tables;
  readonly clock: Clock;
  readonly auth: Auth;
  readonly changes: Change[];

  constructor(world: World, tables: Tables, clock: Clock, auth: Auth, changes: Change[] = []) {
    this.world = world;
    this.schema = world.schema;
    this.tables = tables;
    this.clock = clock;
    this.auth = auth;
    this.changes = changes;
  }

  table(type: GraphQLObjectType): Table {
    return this.tables.all.get(type.name) ?? this.world.seededTable(type);
  }

  /** The object of `Query`, which holds what was loaded for its fields. */
  get root(): Item {
    const type = this.schema.getQueryType()!;
    return new Item(
      type,
      this.tables.all.get(type.name)?.rows.get("") ?? { id: "", origin: "seeded", values: {} },
    );
  }

  all(type: GraphQLNamedType): Item[] {
    return this.typesInUse(type).flatMap((member) =>
      [...this.table(member).rows.values()]
        .filter(({ deleted, origin }) => !deleted && origin !== "asked")
        .map((row) => new Item(member, row)),
    );
  }

  /** Where rows were loaded for some members of an interface or a union, the others stay out of its lists. */
  typesInUse(type: GraphQLNamedType): GraphQLObjectType[] {
    const members = rowTypesOf(this.schema, type);
    const loaded = members.filter(({ name }) => this.tables.all.get(name)?.seeded === false);
    return loaded.length > 0 ? members.filter(({ name }) => this.tables.all.has(name)) : members;
  }

  find(type: GraphQLNamedType, key: unknown): Item | undefined {
    const members = rowTypesOf(this.schema, type);
    for (const member of [...members.filter(({ name }) => this.tables.all.has(name)), ...members]) {
      const row = this.table(member).rows.get(String(key));
      if (row) return row.deleted ? undefined : new Item(member, row);
    }
    return undefined;
  }

  /** A row of any type, by its id alone. */
  findAnywhere(key: unknown): Item | undefined {
    const names = [...this.tables.all.keys(), String(key).replace(/_\d+$/, "")];
    return names.flatMap(
      (name) => (isObjectType(this.schema.getType(name)) && this.find(this.schema.getType(name)!, key)) || [],
    )[0];
  }

  /** The item as it is after the latest writes. */
  current(item: Item): Item {
    if (item.type === this.schema.getQueryType()) return this.root;
    return (keyOf(item.type) && this.find(item.type, item.id)) || item;
  }

  /** The item for a value that was stored, or that a hook gave: an object, or a row's key. Null for a deleted row. */
  itemOf(type: GraphQLNamedType, value: unknown, parent: Item, place: string): Item | null {
    if (value instanceof Item) return value;
    if (value === null || value === undefined) return null;
    if (!isObject(value)) return this.find(type, value) ?? null;
    const member = this.memberFor(type, value);
    const key = keyOf(member) && value[keyOf(member)!.name];
    if (key === undefined || key === null) return parent.inner(member, place, value);
    const row = this.table(member).rows.get(String(key));
    if (row?.deleted) return null;
    return new Item(member, {
      id: String(key),
      origin: row?.origin ?? "loaded",
      values: { ...row?.values, ...value },
    });
  }

  /** The type of an object: the one that it names, that has its row, or that has the most of its fields. */
  memberFor(type: GraphQLNamedType, value: Entries): GraphQLObjectType {
    const members = membersOf(this.schema, type);
    const named = members.length === 1 ? members[0] : members.find(({ name }) => name === value.__typename);
    if (named) return named;
    const score = (member: GraphQLObjectType): number =>
      Object.keys(value).filter((name) => name in member.getFields()).length +
      (this.tables.all.get(member.name)?.rows.has(String(value[keyOf(member)?.name ?? ""])) ? 0.75 : 0) +
      (member === this.world.relations.viewerType ? 0.5 : 0);
    return members.reduce((best, member) => (score(member) > score(best) ? member : best));
  }

  put(type: GraphQLObjectType, row: Row): Item {
    this.tables.writable(type.name, () => this.world.seededTable(type)).rows.set(row.id, row);
    return new Item(type, row);
  }

  /** Sets some values of a row, or of the root. */
  patch(item: Item, values: Entries): Item {
    const { id, origin, values: before } = this.current(item);
    return this.put(item.type, { id, origin, values: { ...before, ...values } });
  }

  /** Adds so many seeded rows to each type. They take the place of those that it would have seeded itself with. */
  seed(count: number): void {
    for (const type of Object.values(this.schema.getTypeMap()).filter(isObjectType).filter(keyOf)) {
      const table = this.tables.writable(type.name, () => ({ rows: new Map(), first: [], seeded: true }));
      for (let number = 1, wanted = table.rows.size + count; table.rows.size < wanted; number++) {
        const row = this.world.seededRow(type, number);
        if (table.rows.has(row.id)) continue;
        table.rows.set(row.id, row);
        table.first.push(row.id);
      }
    }
  }

  /** The next number where keys are numbers, and else a UUID. */
  newKey(type: GraphQLObjectType): string | number {
    if (!hasNumericKey(type)) return this.clock.uuid();
    const { rows } = this.table(type);
    // Rows that were made for look-ups do not count, or the key would depend on what had been read.
    const counted = [...rows.values()].filter(({ origin }) => origin !== "asked");
    let key = counted.reduce((most, { id }) => Math.max(most, Number(id) || 0), 0) + 1;
    while (rows.has(String(key))) key++;
    return key;
  }

  /** Runs writes that are undone together if they throw. */
  async atomically<T>(work: () => T | Promise<T>): Promise<T> {
    const [tables, count] = [this.tables.copy(), this.changes.length];
    try {
      return await work();
    } catch (error) {
      this.tables.restore(tables);
      this.changes.length = count;
      throw error;
    }
  }
}
