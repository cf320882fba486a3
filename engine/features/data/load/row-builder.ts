import type {
  Column,
  End,
  RelationField,
  Storage,
  StoredType,
  ValueField,
} from "../../../../schema/model.ts";
import { builtInScalars } from "../../../../schema/scalars/built-in.ts";
import { hashPassword, isPasswordHash } from "../../../base/password.ts";
import { storedFields } from "../../../api/members.ts";
import { columnsOf } from "../../../../schema/ends.ts";
import { badInput } from "../../../base/engine-error.ts";
import { fileColumns, type Upload } from "../../../execute/write/stored-file.ts";
import { generatedId } from "../../../base/generated-id.ts";
import type { Hooks } from "../../../plan/hooks.ts";
import { keyFrom, type RowKey } from "../../../api/keys.ts";
import { leafValue } from "../../../api/leaf-value.ts";
import {
  defaultValue,
  fieldValue,
  invalidField,
  unknownField,
  refuseIfOnlyReads,
} from "../../../execute/write/field-values.ts";
import { heldKey } from "../held-key.ts";
import { membersOf } from "../members.ts";
import { cellIndex, isSet, type NewRow } from "./new-row.ts";
import { located, type Origin } from "./place.ts";
import { secureRandom } from "../../../base/random.ts";

type Setter = (row: NewRow, value: unknown) => void;

export interface BuildContext {
  readonly now: string;
  readonly uuid: () => string;
  readonly hooks: Hooks | undefined;
  /** Passwords that are still to be hashed into their rows. */
  readonly hashing: (() => Promise<unknown>)[];
}

/** Checks what a data file gives for the rows of one type, and lays it out by column. */
export class RowBuilder {
  readonly #type: StoredType;
  readonly #context: BuildContext;
  readonly #defaults: (readonly [index: number, make: () => unknown])[];
  readonly #setters = new Map<string, Setter>();
  /** All rows of a table come with one array of names, so its setters are looked up once. */
  #names: readonly string[] = [];
  #settersOfNames: Setter[] = [];

  constructor(type: StoredType, context: BuildContext) {
    this.#type = type;
    this.#context = context;
    this.#defaults = storedFields(type).flatMap((field) => {
      const make = field.kind === "value" && defaultOf(type, field, context);
      return make ? [[cellIndex(type, field.column), make] as const] : [];
    });
  }

  build(names: readonly string[], values: readonly unknown[], origin: Origin, position: number): NewRow {
    const type = this.#type;
    const cells = new Array<unknown>(type.columns.length).fill(undefined);
    const row: NewRow = { type, cells, partners: undefined, origin, position };
    let at = -1;
    try {
      if (names !== this.#names) {
        this.#settersOfNames = names.map((name) => this.#setters.get(name) ?? this.#addSetter(name));
        this.#names = names;
      }
      for (at = 0; at < values.length; at++)
        if (values[at] !== undefined) this.#settersOfNames[at]!(row, values[at]);
    } catch (error) {
      throw located(error, row, names[at]);
    }
    for (const [index, make] of this.#defaults) if (cells[index] === undefined) cells[index] = make();
    return row;
  }

  #addSetter(name: string): Setter {
    const type = this.#type;
    const member = membersOf(type).get(name);
    if (!member) throw unknownField(type, name);
    const setter =
      member.kind === "value"
        ? valueSetter(type, member, this.#context)
        : member.kind === "relation"
          ? relationSetter(type, member)
          : columnSetter(type, member.column);
    this.#setters.set(name, setter);
    return setter;
  }
}

function defaultOf(
  type: StoredType,
  field: ValueField,
  { now, uuid }: BuildContext,
): (() => unknown) | undefined {
  if (field.column.computed) return undefined;
  if (field.managed === "version") return () => 1;
  if (field.managed === "createdAt" || field.managed === "updatedAt") return () => now;
  const value = defaultValue(field, now);
  if (value !== undefined) return () => value;
  const { made } = field;
  if (made?.kind === "id") return () => generatedId(made, now, { uuid, random: secureRandom });
  return type.key.generated === "uuid" && type.key.fields[0] === field ? uuid : undefined;
}

function valueSetter(type: StoredType, field: ValueField, context: BuildContext): Setter {
  const index = cellIndex(type, field.column);
  if (field.column.computed) return () => {};
  // A revision may be older than a field or a constraint of today's schema.
  if (type.historyOf && field.type.kind === "embedded") return (row, value) => (row.cells[index] = value);

  const check = checkerOf(field, context);
  if (field.bytes) {
    return (row, value) => {
      for (const [column, part] of fileColumns(field, check(value) as Upload | null))
        row.cells[cellIndex(type, column)] = part;
    };
  }
  if (field.password) {
    return (row, value) => {
      const hashed = typeof value === "string" && isPasswordHash(value);
      const password = (row.cells[index] = hashed ? value : check(value));
      if (!hashed && password !== null)
        context.hashing.push(async () => (row.cells[index] = await hashPassword(password as string)));
    };
  }
  const generated = type.key.generated && type.key.fields[0] === field;
  return (row, value) => {
    if (value !== null || !generated) put(row, index, check(value));
  };
}

/** Gives what to store for a value of the field, or throws why it cannot be stored. */
export function checkerOf(
  field: ValueField,
  context: Pick<BuildContext, "now" | "hooks">,
): (value: unknown) => unknown {
  const { type } = field;
  const hook = type.kind === "scalar" && type.custom && context.hooks?.scalar(type.name);
  if (type.kind === "scalar" && hook) {
    const hooked = { ...field, type: { ...type, parse: hook } };
    return (value) => fieldValue(hooked, value, context);
  }
  if (type.kind !== "scalar" || field.list || field.constraint)
    return (value) => fieldValue(field, value, context);

  // Most values are plain scalars, and right. The general way prepares its error message for each.
  return (value) => {
    try {
      if (value !== null) return type.parse(value);
    } catch {
      // Thrown again below, in the field's words.
    }
    return fieldValue(field, value, context);
  };
}

function relationSetter(type: StoredType, field: RelationField): Setter {
  const own = columnsOf(field).map((column) => cellIndex(type, column));
  const setOne = (row: NewRow, value: unknown): void => {
    refuseIfOnlyReads(field);
    const [end, key] = partnerNamed(field, value);
    if (end.kind !== "holds") return void (row.partners ??= []).push({ field, end, key });
    heldKey(end.relation, key).forEach((part, at) =>
      put(row, cellIndex(type, end.relation.columns[at]!), part),
    );
  };
  return (row, value) => {
    if (value === null) for (const index of own) row.cells[index] ??= null;
    else if (!Array.isArray(value)) setOne(row, value);
    else if (field.list) for (const item of value) setOne(row, item);
    else throw invalidField(field, `takes the key of one ${field.target.name}, not a list`);
  };
}

function partnerNamed(field: RelationField, value: unknown): [End, RowKey] {
  if (field.target.kind === "stored") return [field.ends[0]!, keyFor(field, field.target, value)];

  const entries = typeof value === "object" && value !== null ? Object.entries(value) : [];
  const end = entries.length === 1 && field.ends.find(({ target }) => target.name === entries[0]![0]);
  if (end) return [end, keyFor(field, end.target, entries[0]![1])];
  const forms = field.ends.map(({ target }) => `{ "${target.name}": key }`).join(" or ");
  throw invalidField(field, `needs the type of the row as well as its key: ${forms}`);
}

function keyFor(field: RelationField, target: StoredType, value: unknown): RowKey {
  try {
    return keyFrom(target, value);
  } catch (error) {
    const { fields } = target.key;
    const form = fields.length > 1 ? `, as { ${fields.map(({ name }) => name).join(", ")} }` : "";
    throw invalidField(
      field,
      `takes the key of ${target.name}${form}. ${(error as Error).message.replace(/\.$/, "")}`,
    );
  }
}

function columnSetter(type: StoredType, column: Column): Setter {
  const scalarOf = (storage: Storage) =>
    Object.values(builtInScalars).find((each) => each.storage === storage)!;
  const [index, scalar] = [cellIndex(type, column), scalarOf(column.storage)];
  return (row, value) => put(row, index, value === null ? null : leafValue(scalar, value, column.name));
}

/** A relation and a value field may share a column, and must then agree. */
function put({ type, cells }: NewRow, index: number, value: unknown): void {
  const earlier = cells[index];
  if (!isSet(earlier)) cells[index] = value;
  else if (value !== null && value !== earlier) {
    const both = [earlier, value].map((each) => JSON.stringify(each)).join(" and ");
    throw badInput(`Two fields give ${type.name}.${type.columns[index]!.name} different values: ${both}.`);
  }
}
