import { heldEnd, holdingEnd } from "../../../schema/ends.ts";
import type { End, Link, Model, RelationField, StoredType } from "../../../schema/model.ts";
import { describeRow, type RowKey } from "../../api/keys.ts";
import { storedFields } from "../../api/members.ts";
import { details, EngineError } from "../../base/engine-error.ts";
import { findLoop } from "../../base/find-loop.ts";
import { idOf } from "../../base/id-of.ts";
import { memoize } from "../../base/memoize.ts";
import { given } from "../../plan/bindings.ts";
import { joinOf, type LinkReach } from "../../plan/join.ts";
import { ALWAYS, and } from "../../plan/logic.ts";
import type { Filter } from "../../plan/plan.ts";
import { notDeleted } from "../../plan/visible-rows.ts";
import { selectHops } from "../../sql/select-hops.ts";
import type { UnitOfWork, Values } from "../context/unit-of-work.ts";
import { readColumns } from "./lookups.ts";

// `@acyclic`. A new loop passes through a row that was just written, so only what those rows reach is searched.

interface Acyclic {
  readonly type: StoredType;
  readonly field: RelationField;
  /** The relation in each direction. A reference is followed from the row that holds it, which reaches the fewest. */
  readonly onward: End;
  readonly back: End;
}

const LIVE_ROWS: LinkReach = { visible: notDeleted, touch() {} };

const acyclicOf = memoize((model: Model): Acyclic[] =>
  [...model.types.values()].flatMap((type) =>
    storedFields(type).flatMap((field) => {
      if (field.kind !== "relation" || !field.acyclic) return [];
      const end = field.ends[0]!;
      return end.kind === "linked"
        ? { type, field, onward: end, back: { ...end, near: end.far, far: end.near } }
        : { type, field, onward: holdingEnd(end.relation), back: heldEnd(end.relation) };
    }),
  ),
);

/** The rows that wait for their root field to end. */
const suspectsOf = memoize<UnitOfWork, Map<Acyclic, RowKey[]>>(() => new Map());

/** Notes that rows were given these values, which may have joined them up or brought them back from the bin. */
export function watchRows(unit: UnitOfWork, type: StoredType, keys: readonly RowKey[], values: Values): void {
  for (const acyclic of acyclicOf(unit.execution.runtime.model)) {
    const { onward } = acyclic;
    const restored = type.deletedAt !== undefined && values.get(type.deletedAt.column) === null;
    const columns =
      onward.kind === "linked" ? [...onward.near.columns, ...onward.far.columns] : onward.relation.columns;
    if (!restored && !columns.some((column) => (values.get(column) ?? null) !== null)) continue;

    if (acyclic.type === type) suspect(unit, acyclic, keys);
    if (onward.kind !== "linked" || onward.relation.through !== type) continue;
    unit.afterField.add(`loop ends ${idOf(acyclic)} ${idOf(keys)}`, async () => {
      for (const key of keys) {
        const end = await readColumns(unit, type, key, onward.near.columns);
        if (end) suspect(unit, acyclic, [end]);
      }
    });
  }
}

/** Whether `watchRows` may have a use for the keys of the type's rows. */
export function mayCloseLoop({ execution }: UnitOfWork, type: StoredType): boolean {
  return acyclicOf(execution.runtime.model).some(
    (each) => each.type === type || (each.onward.kind === "linked" && each.onward.relation.through === type),
  );
}

/** Notes a new link, by the row at either of its ends. */
export function watchLink(unit: UnitOfWork, link: Link, key: RowKey): void {
  for (const acyclic of acyclicOf(unit.execution.runtime.model))
    if (acyclic.onward.relation === link) suspect(unit, acyclic, [key]);
}

/** After a load, whose keys are not kept, searches the whole of each relation whose tables it wrote. */
export async function refuseAnyLoop(unit: UnitOfWork): Promise<void> {
  const { tables } = unit.changes;
  for (const acyclic of acyclicOf(unit.execution.runtime.model)) {
    const { type, onward } = acyclic;
    if (tables.has(type.table) || (onward.kind === "linked" && tables.has(onward.relation.table)))
      await refuseLoop(unit, acyclic);
  }
}

function suspect(unit: UnitOfWork, acyclic: Acyclic, keys: readonly RowKey[]): void {
  const waiting = suspectsOf(unit);
  const all = waiting.get(acyclic) ?? [];
  for (const key of keys) all.push(key);
  waiting.set(acyclic, all);
  unit.afterField.add(`loop ${idOf(acyclic)}`, () => {
    waiting.delete(acyclic);
    return refuseLoop(unit, acyclic, all);
  });
}

async function refuseLoop(unit: UnitOfWork, acyclic: Acyclic, keys?: readonly RowKey[]): Promise<void> {
  const { type, field, onward } = acyclic;
  const rows = (await unit.statement(
    "rows",
    `loop ${idOf(acyclic)} ${keys !== undefined}`,
    (_, dialect) => {
      const marked: Filter = keys ? { kind: "among", columns: type.key.columns, tuples: given(0) } : ALWAYS;
      const searched = and([notDeleted(type), keys ? reachedFrom(acyclic, marked) : ALWAYS]);
      return selectHops(dialect, type, joinOf(onward, LIVE_ROWS), searched, marked);
    },
    [keys],
  )) as [key: string, marked: unknown, partners: string | null][];

  const named = (keysText: string | null): string[] =>
    (JSON.parse(`[${keysText ?? ""}]`) as RowKey[]).map((key) => JSON.stringify(key));
  const graph = new Map(rows.map(([key, , partners]) => [named(key)[0]!, named(partners)]));
  const looped = findLoop(
    graph,
    rows.flatMap(([key, marked]) => (Number(marked) ? named(key) : [])),
  );
  if (looped === undefined) return;

  // The row may be one that the caller cannot read.
  const row = unit.execution.caller.unrestricted
    ? describeRow(type, JSON.parse(looped) as RowKey)
    : `a ${type.name}`;
  throw new EngineError(
    "CONSTRAINT_VIOLATION",
    `${type.name}.${field.name} may not form a loop, but ${row} would reach itself. Disconnect a part of the loop first.`,
    details(type, [field]),
  );
}

/** A row that nothing leads to is on no loop, so a new leaf costs the same however deep it lies. */
function reachedFrom({ type, back }: Acyclic, marked: Filter): Filter {
  const join = joinOf(back, LIVE_ROWS);
  const starts = and([marked, { kind: "related", join, type, filter: ALWAYS }]);
  return { kind: "related", join: { ...join, deep: { through: notDeleted(type) } }, type, filter: starts };
}
