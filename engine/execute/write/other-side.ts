import type { End, Reference, RelationField, StoredType, ValueField } from "../../../schema/model.ts";
import { columnsOf, fieldsOfLink, holdingEnd, isClosed, oppositeField } from "../../../schema/ends.ts";
import { entryOf, type RowKey } from "../../api/keys.ts";
import { storedFields } from "../../api/members.ts";
import { badInput } from "../../base/engine-error.ts";
import { idOf } from "../../base/id-of.ts";
import type { Entries } from "../../base/is-object.ts";
import { memoize } from "../../base/memoize.ts";
import { claimAs } from "../../plan/claims.ts";
import { identity } from "../context/changes.ts";
import type { ParentReference, UnitOfWork } from "../context/unit-of-work.ts";
import { knowsLink } from "./known-link.ts";
import { exists, readColumns } from "./lookups.ts";
import { permitLinkAt } from "./link-permissions.ts";
import type { Owner } from "./side.ts";

// A relation is one fact, so what holds for one of its fields holds for a write through the other.

const LINKING = ["set", "disconnect", "connect", "connectBy", "connectOrCreate", "create"];

/** The field that keeps callers from changing the links at an end: its opposite, or one of the link's own type. */
export function closedSide(end: End): RelationField | undefined {
  const ofLink = end.kind === "linked" ? fieldsOfLink(end.relation) : [];
  return [oppositeField(end), ...ofLink].find((field) => field && isClosed(field));
}

const closedEnds = memoize((type: StoredType) =>
  storedFields(type).flatMap((field) =>
    field.kind === "relation" && !isClosed(field)
      ? field.ends.filter(closedSide).map((end) => ({ field, end }))
      : [],
  ),
);

/** Judges the caller's own input, before any hook adds to it: hooks may set such fields. */
export function refuseClosedSides(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey | undefined,
  given: Entries,
): void {
  if (unit.execution.caller.system) return;
  for (const { field, end } of closedEnds(type)) {
    const value = entryOf(given, field.name) as Entries | null | undefined;
    if (value === undefined || (value === null && !key)) continue;
    const nested =
      value === null
        ? { disconnect: true }
        : field.target.kind === "stored"
          ? value
          : (entryOf(value, end.target.name) as Entries | undefined);
    const parts = LINKING.filter(
      (part) => nested?.[part] !== undefined && nested[part] !== null && nested[part] !== false,
    );
    const closed = closedSide(end)!;
    const signs = closed.managed === "createdBy" || closed.managed === "updatedBy";
    if (parts.every((part) => part === "create" && signs && isCaller(unit, type, key, given))) continue;
    throw badInput(
      `${closed.owner.name}.${closed.name} cannot be written, so it cannot be changed through ${type.name}.${field.name} either.`,
    );
  }
}

function isCaller(unit: UnitOfWork, type: StoredType, key: RowKey | undefined, given: Entries): boolean {
  const [field] = type.key.fields as [ValueField];
  const sub =
    field.type.kind === "embedded" ? undefined : claimAs(unit.execution.bindings.claims?.sub, field.type);
  return sub !== undefined && sub === (key?.[0] ?? entryOf(given, field.name));
}

const guardedReferences = memoize(({ references }: StoredType) =>
  references.filter(({ inverse }) => inverse?.rules.length),
);

/** Where a row's reference changes, the rules of the field on the other side hold for the row left and the row joined. */
export async function permitOtherSides(
  unit: UnitOfWork,
  { type, key, values }: Owner,
  given: Entries,
  parents: readonly ParentReference[],
): Promise<void> {
  for (const reference of guardedReferences(type)) {
    const { columns } = reference;
    const isParent = parents.some(({ end }) => end.relation === reference);
    const isGiven = storedFields(type).some(
      (field) =>
        entryOf(given, field.name) !== undefined &&
        columnsOf(field).some((column) => columns.includes(column)),
    );
    if (!isParent && !isGiven) continue;

    const before = (key && (await readColumns(unit, type, key, columns))) ?? columns.map(() => null);
    const after = columns.map((column, index) => (values.has(column) ? values.get(column) : before[index]));
    if (JSON.stringify(before) === JSON.stringify(after)) {
      // To be let off for naming the present partner would tell who that is.
      const isGuess = !isParent && !before.includes(null) && columns.some((column) => values.has(column));
      if (
        !isGuess ||
        showsColumns(type, reference) ||
        (await knowsLink(unit, key, holdingEnd(reference), before))
      )
        continue;
    }
    if (!before.includes(null)) await permitLinkAt(unit, reference.to, before, [reference.inverse!]);
    // A parent has been judged by its own write.
    if (!after.includes(null) && !isParent) await permitJoining(unit, reference, after);
  }
}

/** Whether a value field shows what a reference holds, as `authorId` does beside `author`. */
export function showsColumns(type: StoredType, { columns }: Reference): boolean {
  return storedFields(type).some(
    (field) => field.kind === "value" && field.visible.result && columns.includes(field.column),
  );
}

async function permitJoining(unit: UnitOfWork, { to, inverse }: Reference, key: RowKey): Promise<void> {
  const permit = (): Promise<void> => permitLinkAt(unit, to, key, [inverse!]);
  if (await exists(unit, to, key, "all")) await permit();
  else unit.atEnd.add(`join ${idOf(inverse!)} ${identity(to, key)}`, permit);
}
