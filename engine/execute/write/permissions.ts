import type {
  Action,
  EmbeddedType,
  End,
  RelationField,
  StoredField,
  StoredType,
  ValueField,
} from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import { oppositeField } from "../../../schema/ends.ts";
import type { RowKey } from "../../api/keys.ts";
import type { Entries } from "../../base/is-object.ts";
import { allowed, forbidden } from "../../plan/visible-rows.ts";
import { identity } from "../context/changes.ts";
import { idOf } from "../../base/id-of.ts";
import { exists, matches } from "./lookups.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";

type Guarded = StoredType | StoredField;

/** Throws unless the caller's rules allow the action on this row as it is now: on its type, or on each of `subjects`. */
export async function permitNow(
  unit: UnitOfWork,
  type: StoredType,
  key: RowKey,
  action: Action,
  subjects: readonly Guarded[] = [type],
): Promise<void> {
  for (const subject of guardedByRow(unit, action, subjects)) {
    const holds = await matches(unit, type, key, `${action} ${idOf(subject)}`, (planning) =>
      allowed(planning, subject, action, type),
    );
    if (!holds && (await exists(unit, type, key, "all"))) throw forbidden(action, nameOf(subject, "this "));
  }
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
    unit.afterField.add(`${action} ${idOf(subject)} ${identity(type, key)}`, async () => {
      try {
        await permitNow(unit, type, key, action, [subject]);
      } catch (error) {
        // A rule may fail because a connected row is missing. That must read the same as for one that is hidden.
        await unit.atEnd.run();
        throw error;
      }
    });
  }
}

/** A row may not escape the rule for its creation by being deleted before that rule is judged. */
export async function settleBeforeDelete(unit: UnitOfWork, type: StoredType, key: RowKey): Promise<void> {
  if (unit.execution.caller.unrestricted) return;
  for (const action of ["CREATE", "UPDATE"]) {
    for (const subject of [type, ...storedFields(type)])
      await unit.afterField.run(`${action} ${idOf(subject)} ${identity(type, key)}`);
  }
}

/** A many-to-many or one-to-one link needs `UPDATE` on the row at each end, unless the relation has rules of its own. */
export async function permitLinkTo(
  unit: UnitOfWork,
  field: RelationField,
  end: End,
  partner: RowKey,
): Promise<void> {
  if (unit.execution.caller.unrestricted || unit.changes.isNew(end.target, partner)) return;
  const opposite = oppositeField(end);
  const guarded = opposite?.rules.length ? [opposite] : [];
  await permitNow(
    unit,
    end.target,
    partner,
    "UPDATE",
    field.rules.length + guarded.length > 0 ? guarded : [end.target],
  );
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
