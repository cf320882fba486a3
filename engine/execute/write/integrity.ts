import type { Column, End, NoOverlap, Reference, StoredType } from "../../../schema/model.ts";
import { given } from "../../plan/bindings.ts";
import { holdingEnd } from "../../../schema/ends.ts";
import { details, EngineError } from "../../base/engine-error.ts";
import { describeRow, type RowKey } from "../../api/keys.ts";
import { subjectOf } from "../../plan/filter.ts";
import { joinOf } from "../../plan/join.ts";
import { ALWAYS, and, columnTerm, equals, isNull, not, or } from "../../plan/logic.ts";
import { constant, firstOf, valuesOf } from "../../plan/outputs.ts";
import type { Filter } from "../../plan/plan.ts";
import type { Planning } from "../../plan/planning.ts";
import { notDeleted, ruleFilter, unguardedView } from "../../plan/visible-rows.ts";
import { identity } from "../context/changes.ts";
import { idOf } from "../../base/id-of.ts";
import { noteSpelling } from "./first-spellings.ts";
import { byKey, rowOf } from "../../plan/by-key.ts";
import { endId, exists, matches } from "./lookups.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";
import { failedCheck } from "./violations.ts";
import { requireVisibleBefore } from "./visible-before.ts";
import { canonical } from "../../../schema/scalars/canonical.ts";

/** Has a written row judged, once its root field is done, by the rules that the database cannot state. */
export function verifyAfterwards(unit: UnitOfWork, type: StoredType, key: RowKey): void {
  if (type.checks.length + type.overlaps.length === 0) return;
  unit.afterField.add(`verify ${identity(type, key)}`, async () => {
    for (const check of type.checks) {
      const broken = (): Filter => ({ kind: "expression", sql: `not (${check.sql}\n)` });
      if (await matches(unit, type, key, idOf(check), broken, null)) throw failedCheck(type, check);
    }
    for (const overlap of type.overlaps) await verifyNoOverlap(unit, type, key, overlap);
  });
}

export function notFound(type: StoredType, key: RowKey): EngineError {
  return new EngineError("NOT_FOUND", `There is no ${describeRow(type, key)}.`);
}

/** Whether a row to connect is there for the caller. One that is not there yet may still be created in time. */
export async function isThere(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  later?: () => Promise<void>,
): Promise<boolean> {
  if (unit.changes.isNew(type, key)) return true;
  if (await exists(unit, type, key, "visible", true)) {
    requireVisibleBefore(unit, type, key, () => notFound(type, key));
    return true;
  }
  if (await exists(unit, type, key, "all")) throw notFound(type, key);
  noteSpelling(unit, type, key);
  const row = identity(type, key);
  if (later && unit.awaited.has(row)) unit.awaited.get(row)!.push(later);
  else if (later) unit.awaited.set(row, [later]);

  unit.atEnd.add(`connect ${row}`, async () => {
    const connections = unit.awaited.get(row) ?? [];
    unit.awaited.delete(row);
    // Its delete has dealt with whatever pointed at it.
    if (unit.changes.cameAndWent(type, key)) return;
    if (!(await exists(unit, type, key, unit.changes.isNew(type, key) ? "live" : "visible")))
      throw notFound(type, key);
    for (const connect of connections) await connect();
  });
  return false;
}

/** Makes the connections that were waiting for a new row, so that what follows in the operation sees them. */
export function connectAwaited(unit: UnitOfWork, type: StoredType, key: RowKey): Promise<void> {
  return unit.atEnd.run(`connect ${identity(type, key)}`);
}

/** At the end of the operation, the row must be gone, or have a partner at one of these ends. */
export function requirePartner(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  ends: readonly End[],
  fieldName: string,
): void {
  const name = `alone ${ends.map(endId).join()}`;
  unit.atEnd.add(`${name} ${identity(type, key)}`, async () => {
    if (
      await matches(unit, type, key, name, (planning) =>
        and([notDeleted(type), not(or(ends.map((end) => hasPartner(planning, end))))]),
      )
    ) {
      const message = `${type.name}.${fieldName} is required, and would be left empty. Connect it to another row, or delete that ${type.name} too.`;
      throw new EngineError("RELATION_VIOLATION", message, details(type, [{ name: fieldName }]));
    }
  });
}

/** At the end of the operation, no live row may still point at one of these deleted rows. */
export function requireUnreferenced(unit: UnitOfWork, reference: Reference, keys: readonly RowKey[]): void {
  const from = reference.from as StoredType;
  unit.atEnd.add(`unreferenced ${idOf(reference)} ${idOf(keys)}`, async () => {
    const dangling = (planning: Planning): Filter =>
      and([
        { kind: "among", columns: reference.columns, tuples: given(0) },
        notDeleted(from),
        not(hasPartner(planning, holdingEnd(reference))),
      ]);
    if (
      await unit.read(
        `dangling ${idOf(reference)}`,
        (planning) => firstOf(from, dangling(planning), constant(true)),
        [keys],
        null,
      )
    ) {
      const field = `${from.name}.${reference.field?.name ?? reference.columns[0]!.name}`;
      throw new EngineError(
        "RELATION_VIOLATION",
        `This ${reference.to.name} cannot be deleted while ${field} points at it. Delete or reconnect those rows first.`,
      );
    }
  });
}

function hasPartner(planning: Planning, end: End): Filter {
  return {
    kind: "related",
    join: joinOf(end, unguardedView(planning)),
    type: end.target,
    filter: notDeleted(end.target),
  };
}

/** A null start or end leaves that side of the range open. A null in `per` agrees with nothing. */
async function verifyNoOverlap(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  overlap: NoOverlap,
): Promise<void> {
  const { start, end, per, where } = overlap;
  const concerned = (planning: Planning): Filter =>
    and([notDeleted(type), where ? ruleFilter(planning, subjectOf(type), where) : ALWAYS]);
  const columns = [start.column, end.column, ...per];
  const own = await unit.read<unknown[] | null>(
    `range ${idOf(overlap)}`,
    (planning) => rowOf(planning, type, valuesOf(columns), concerned(planning)),
    key,
  );
  if (!own || (own[0] !== null && canonical(own[0], start.column) === canonical(own[1], end.column))) return;

  const beyond = (column: Column, test: "lt" | "gt", index: number): Filter =>
    own[index] === null
      ? ALWAYS
      : or([
          isNull(columnTerm(column)),
          { kind: "test", term: columnTerm(column), test, operand: given(index) },
        ]);
  const clashing = (planning: Planning): Filter =>
    and([
      equals(per, (index) => given(2 + index), columnTerm),
      beyond(start.column, "lt", 1),
      beyond(end.column, "gt", 0),
      concerned(planning),
      not(byKey(planning, type, given(columns.length))),
    ]);

  const name = `overlap ${idOf(overlap)} ${own[0] === null} ${own[1] === null}`;
  if (
    await unit.read(
      name,
      (planning) => firstOf(type, clashing(planning), constant(true)),
      [...own, key],
      null,
    )
  ) {
    const scope = per.length > 0 ? ` with the same ${per.map((column) => column.name).join(" and ")}` : "";
    throw new EngineError(
      "CONSTRAINT_VIOLATION",
      `This ${type.name}'s range from ${start.name} to ${end.name} overlaps that of another${scope}.`,
      details(type, [start, end]),
    );
  }
}
