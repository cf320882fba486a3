import type { End, RelationField } from "../../../schema/model.ts";
import { oppositeField } from "../../../schema/ends.ts";
import { EngineError } from "../../base/engine-error.ts";
import { describeRow, entryOf, keyFrom, isSameKey, valuesIn, type RowKey } from "../../api/keys.ts";
import type { Entries } from "../../base/is-object.ts";
import { limitExceeded } from "../../base/limits.ts";
import { invalidField, refuseIfOnlyReads } from "./field-values.ts";
import { isThere } from "./integrity.ts";
import { keepsLinksSecret, knowsLink } from "./known-link.ts";
import { forbiddenLink } from "./link-permissions.ts";
import { exists, storedKey } from "./lookups.ts";
import { findVisible, matchWhere } from "./match.ts";
import { parentReference } from "./references.ts";
import { sideOf } from "./side-of.ts";
import type { Owner, Side } from "./side.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import type { Awaitable } from "../../base/awaitable.ts";

/** The parts of a nested input, in the order in which they run. */
const PARTS = [
  "set",
  "disconnect",
  "delete",
  "connect",
  "connectBy",
  "connectOrCreate",
  "create",
  "update",
] as const;
const ATTACHING: readonly string[] = ["connect", "connectBy", "connectOrCreate", "create"];

type Part = (typeof PARTS)[number];

interface Nest {
  readonly unit: UnitOfWork;
  readonly owner: Owner;
  readonly field: RelationField;
  readonly end: End;
  readonly side: Side;
  readonly depth: number;
  /** Whether updates follow the creates, and may free the unique values that those take. */
  readonly shifts: boolean;
}

/** The inputs of one relation field, each with the end that it is for. Null clears a to-one. */
export function nestedInputs(field: RelationField, value: unknown): [End, Entries][] {
  refuseIfOnlyReads(field);
  if (value === null) {
    if (field.list || field.required)
      throw invalidField(
        field,
        field.list ? "cannot be null. Use `set: []` to empty it" : "is required, so it cannot be null",
      );
    return field.ends.map((end) => [end, { disconnect: true }]);
  }
  if (typeof value !== "object" || Array.isArray(value))
    throw invalidField(field, "takes a nested input, such as { connect: … }");

  const inputs = field.ends.flatMap((end): [End, Entries][] => {
    const input = field.target.kind === "stored" ? value : entryOf(value as Entries, end.target.name);
    return input ? [[end, input as Entries]] : [];
  });
  const parts = inputs.flatMap(([, input]) =>
    Object.keys(input).filter((part) => input[part] !== null && input[part] !== undefined),
  );
  const stranger = parts.find((part) => !PARTS.includes(part as Part));
  if (stranger) throw invalidField(field, `has no part \`${stranger}\`. Use one of ${PARTS.join(", ")}`);
  if (!field.list && parts.filter((part) => ATTACHING.includes(part)).length > 1)
    throw invalidField(field, `holds one row, so it takes only one of ${ATTACHING.join(", ")}`);
  // Whichever types they are for, a row is let go before another takes its place.
  return inputs.toSorted(([, a], [, b]) => Number(attaches(a)) - Number(attaches(b)));
}

/** Whether a nested input connects or creates a row. */
export function attaches(input: Entries): boolean {
  return ATTACHING.some((part) => input[part] !== null && input[part] !== undefined);
}

export async function writeNested(
  unit: UnitOfWork,
  owner: Owner,
  field: RelationField,
  end: End,
  input: Entries,
  depth: number,
): Promise<void> {
  const { limits } = unit.execution.runtime;
  if (depth >= limits.maxDepth) throw limitExceeded(limits, "maxDepth");
  const nest = {
    unit,
    owner,
    field,
    end,
    side: sideOf(unit, owner, field, end),
    depth: depth + 1,
    shifts: Boolean(input.update),
  };

  for (const part of PARTS) {
    const value = input[part];
    if (value === null || value === undefined || (value === false && !field.list)) continue;
    if (part === "set") await set(nest, [value].flat());
    else for (const item of field.list ? [value].flat() : [value]) await WRITES[part](nest, item);
  }
}

const WRITES: Record<Exclude<Part, "set">, (nest: Nest, item: unknown) => Promise<void>> = {
  async disconnect(nest, item) {
    const { field, side, end } = nest;
    const named = field.list ? [await keyNamed(nest, item)] : await side.partners();
    for (const partner of named) {
      if ((await keepsLinksSecret(nest.unit, end, partner)) && (await isVisible(nest, partner)))
        throw forbiddenLink(end.target);
      if (!(await side.has(partner))) continue;
      // A reference to a deleted row reads null already, but would come back with its restore.
      const dormant = end.kind === "holds" && !(await exists(nest.unit, end.target, partner, "live"));
      if (dormant || (await sees(nest, partner))) await side.detach(partner);
    }
  },

  async delete(nest, item) {
    const { unit, end, side } = nest;
    const partner = await connected(nest, nest.field.list ? await keyNamed(nest, item) : undefined);
    await side.detach(partner, true);
    await unit.writes.remove(unit, end.target, [partner]);
  },

  connect: async (nest, item) => connect(nest, await keyNamed(nest, item)),

  async connectBy(nest, item) {
    await attach(nest, await findVisible(nest.unit, nest.end.target, item as Entries));
  },

  async connectOrCreate(nest, item) {
    const { where, create: input } = item as { where: Entries; create: Entries };
    const found = await matchWhere(nest.unit, nest.end.target, where);
    await (found ? attach(nest, found) : create(nest, input));
  },

  create: (nest, item) => create(nest, item as Entries),

  async update(nest, item) {
    const { unit, field, end, depth } = nest;
    const key = field.list
      ? await storedKey(unit, end.target, valuesIn(end.target.key.fields, item))
      : undefined;
    const partner = await connected(nest, key);
    await unit.writes.update(unit, end.target, partner, item as Entries, { depth });
  },
};

function keyNamed({ unit, end: { target } }: Nest, item: unknown): Awaitable<RowKey> {
  return storedKey(unit, target, keyFrom(target, item));
}

/** Rows that the caller cannot see stay connected: for them, those rows do not exist. */
async function set(nest: Nest, items: readonly unknown[]): Promise<void> {
  if (isOutOfReach(nest)) throw forbiddenLink(nest.end.target);
  const wanted: RowKey[] = [];
  for (const item of items) wanted.push(await keyNamed(nest, item));
  const kept = new Set(wanted.map((key) => JSON.stringify(key)));
  const present = new Set<string>();
  for (const partner of await nest.side.partners()) {
    if (!(await sees(nest, partner))) continue;
    present.add(JSON.stringify(partner));
    if (!kept.has(JSON.stringify(partner))) await nest.side.detach(partner);
  }
  for (const key of wanted) if (!present.has(JSON.stringify(key))) await connect(nest, key);
}

/** Whether no rule could let the caller read or break any of the links that an existing row has here. */
function isOutOfReach({ unit: { execution, changes }, owner, end }: Nest): boolean {
  const opposite = oppositeField(end);
  if (!opposite || changes.isNew(owner.type, owner.key!)) return false;
  return !execution.caller.may(opposite, "READ") && !execution.caller.may(opposite, "UPDATE");
}

/** A row that is not there yet can be pointed at already, but it cannot be made to point here until it is. */
async function connect(nest: Nest, partner: RowKey): Promise<void> {
  const { unit, end } = nest;
  if (end.kind === "holds") {
    await isThere(unit, end.target, partner);
    await attach(nest, partner);
  } else if (await isThere(unit, end.target, partner, () => attach(nest, partner))) {
    await attach(nest, partner);
  }
}

async function attach(nest: Nest, partner: RowKey): Promise<void> {
  await vacate(nest, partner);
  await nest.side.attach(partner);
}

async function create(nest: Nest, input: Entries): Promise<void> {
  const { unit, owner, end, depth, shifts } = nest;
  if (end.kind !== "held")
    return attach(nest, await unit.writes.create(unit, end.target, input, { depth, shifts }));
  await vacate(nest);
  await unit.writes.create(unit, end.target, input, {
    depth,
    shifts,
    parents: [parentReference(end.relation, owner.key!)],
  });
}

/** Makes room in a to-one. A reference that this row holds is simply overwritten. */
async function vacate({ unit, owner, field, end }: Nest, coming?: RowKey): Promise<void> {
  if (field.list) return;
  for (const other of field.ends) {
    if (other.kind === "holds" ? other === end : !owner.key) continue;
    const side = sideOf(unit, owner, field, other);
    for (const partner of await side.partners())
      if (other !== end || !coming || !isSameKey(partner, coming)) await side.detach(partner);
  }
}

/** The partner that a nested update or delete means: the one with this key, or the only one. */
async function connected(nest: Nest, key: RowKey | undefined): Promise<RowKey> {
  const { owner, field, end, side } = nest;
  const partner = key ?? (await side.partners())[0];
  if (partner && (!key || (await side.has(key))) && (await sees(nest, partner))) return partner;
  throw new EngineError(
    "NOT_FOUND",
    `${owner.type.name}.${field.name} holds no ${key ? describeRow(end.target, key) : end.target.name}.`,
  );
}

/** Whether a partner, and its link, exist for the caller. */
async function sees(nest: Nest, key: RowKey): Promise<boolean> {
  return (await isVisible(nest, key)) && knowsLink(nest.unit, nest.owner.key, nest.end, key);
}

async function isVisible({ unit, end: { target } }: Nest, key: RowKey): Promise<boolean> {
  return Boolean(await exists(unit, target, key, unit.changes.isNew(target, key) ? "live" : "visible"));
}
