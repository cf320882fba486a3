import type { Action, EmbeddedType, StoredField, StoredType, ValueField } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import type { RowKey } from "../../api/keys.ts";
import type { Entries } from "../../base/is-object.ts";
import { hasRowid } from "../../plan/by-key.ts";
import { not } from "../../plan/logic.ts";
import type { Filter } from "../../plan/plan.ts";
import type { Planning } from "../../plan/planning.ts";
import { allowed, forbidden } from "../../plan/visible-rows.ts";
import { identity } from "../context/changes.ts";
import { idOf } from "../../base/id-of.ts";
import { heldBefore, mayHaveChanged, reaches, type Guarded } from "./authority.ts";
import { matches } from "./lookups.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";

/** Throws unless the caller's rules allow the action on this row as it is now: on its type, or on each of `subjects`. */
export async function permitNow(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  action: Action,
  subjects: readonly Guarded[] = [type],
): Promise<void> {
  for (const subject of guardedByRow(unit, action, subjects)) {
    const passed = unit.journal?.passed;
    const isPassed = passed?.size && passed.has(checkName(action, subject, type, key));
    const holds =
      (await holdsNow(unit, type, key, action, subject)) &&
      (isPassed || (await heldBefore(unit, type, [key], action, subject)));
    if (!holds) throw forbidden(action, nameOf(subject, "this "));
  }
}

/** Notes which rows may be updated before any is written, so that each need not be judged by the growing journal. */
export async function judgeAhead(unit: UnitOfWork, type: StoredType, keys: readonly RowKey[]): Promise<void> {
  if (keys.length < 2 || guardedByRow(unit, "UPDATE", [type]).length === 0) return;
  if (!reaches(unit).bySubject.get(type)?.tables.has(type.table)) return;
  for (const key of keys) {
    if (await holdsNow(unit, type, key, "UPDATE", type))
      unit.journal!.passed.add(checkName("UPDATE", type, type, key));
  }
}

/**
 * A row that is not there breaks no rule. That is sure only where its key would have found it, so a row whose key is
 * null or needs a rowid must be found, and pass.
 */
async function holdsNow(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  action: Action,
  subject: Guarded,
): Promise<boolean> {
  const rule = (planning: Planning): Filter => allowed(planning, subject, action, type);
  const name = `${action} ${idOf(subject)}`;
  if (hasRowid(key) || key.includes(null))
    return Boolean(await matches(unit, type, key, `keeps ${name}`, rule));
  return !(await matches(unit, type, key, `breaks ${name}`, (planning) => not(rule(planning)), null));
}

function checkName(action: Action, subject: Guarded, type: StoredType, key: RowKey): string {
  return `${action} ${idOf(subject)} ${identity(type, key)}`;
}

/** The same, of the row as it is once the root field has done all its writes. */
export function permitAfterwards(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  action: Action,
  fields: readonly StoredField[],
): void {
  for (const subject of guardedByRow(unit, action, [type, ...fields])) {
    const [rule, row] = [`${action} ${idOf(subject)}`, identity(type, key)];
    const { waiting } = unit.journal!;
    unit.afterField.add(`${rule} ${row}`, async () => {
      // An update has been judged beforehand.
      if (action === "UPDATE" && !mayHaveChanged(unit, subject)) return;
      if (!(await holdsNow(unit, type, key, action, subject))) await refuse(unit, action, subject);
      // One statement judges all the rows by the state before, once each has had this turn.
      waiting.set(rule, (waiting.get(rule) ?? new Map<string, RowKey>()).set(row, key));
      unit.afterField.add(rule, async () => {
        const keys = [...waiting.get(rule)!.values()];
        waiting.delete(rule);
        if (!(await heldBefore(unit, type, keys, action, subject))) await refuse(unit, action, subject);
      });
    });
  }
}

async function refuse(unit: UnitOfWork, action: Action, subject: Guarded): Promise<never> {
  // A rule may fail because a connected row is missing. That must read the same as for one that is hidden.
  await unit.atEnd.run();
  throw forbidden(action, nameOf(subject, "this "));
}

/** A row may not escape the rule for its creation by being deleted before that rule is judged. */
export async function settleBeforeDelete(unit: UnitOfWork, type: StoredType, key: RowKey): Promise<void> {
  if (unit.execution.caller.unrestricted) return;
  for (const action of ["CREATE", "UPDATE"]) {
    for (const subject of [type, ...storedFields(type)]) {
      await unit.afterField.run(`${action} ${idOf(subject)} ${identity(type, key)}`);
      await unit.afterField.run(`${action} ${idOf(subject)}`);
    }
  }
}

/** Within an embedded value, each guarded field that is given needs a rule that holds on every row. */
export function permitEmbedded(unit: UnitOfWork, { type }: ValueField, value: unknown, action: Action): void {
  if (type.kind !== "embedded") return;
  // An update replaces the whole object, so it also writes the fields that it leaves out.
  const written = action === "UPDATE" ? fieldsWithin(type) : fieldsGiven(type, value);
  const [guarded] = guardedByRow(unit, action, written);
  if (guarded) throw forbidden(action, nameOf(guarded));
}

function fieldsWithin(outermost: EmbeddedType): StoredField[] {
  const fields = new Set(storedFields(outermost));
  for (const field of fields) {
    if (field.kind === "value" && field.type.kind === "embedded")
      storedFields(field.type).forEach((inner) => fields.add(inner));
  }
  return [...fields];
}

function fieldsGiven(type: EmbeddedType, value: unknown): StoredField[] {
  return ([value].flat().filter(Boolean) as Entries[]).flatMap((object) =>
    storedFields(type)
      .filter(({ name }) => Object.hasOwn(object, name))
      .flatMap((field) => [
        field,
        ...(field.kind === "value" && field.type.kind === "embedded"
          ? fieldsGiven(field.type, object[field.name])
          : []),
      ]),
  );
}

/** Throws for a subject that no rule could allow, and gives those whose rules depend on the row. */
export function guardedByRow(
  { execution: { caller } }: UnitOfWork,
  action: Action,
  subjects: readonly Guarded[],
): Guarded[] {
  if (caller.unrestricted) return [];
  return subjects.filter((subject) => {
    const rules = caller.rulesFor(subject, action);
    if (rules?.length === 0) throw forbidden(action, nameOf(subject));
    return rules?.every(({ where }) => where) ?? false;
  });
}

function nameOf(subject: Guarded, article = ""): string {
  return subject.kind === "stored" ? article + subject.name : `${subject.owner.name}.${subject.name}`;
}
