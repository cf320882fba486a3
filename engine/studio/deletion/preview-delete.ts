import { heldEnd, holdingEnd, linkedEnds, oppositeField } from "../../../schema/ends.ts";
import type { End, StoredType } from "../../../schema/model.ts";
import { keyFrom, type RowKey } from "../../api/keys.ts";
import { identity } from "../../execute/context/changes.ts";
import type { Execution } from "../../execute/context/execution.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { withCascades, type Batch } from "../../execute/write/cascade.ts";
import { exists, storedKey } from "../../execute/write/lookups.ts";
import { permitNow } from "../../execute/write/permissions.ts";
import { transact } from "../../execute/write/transact.ts";
import type { Effect } from "./effect.ts";
import { seenAmong, seenPartners } from "./seen-rows.ts";

/**
 * What deleting some rows would do to others. It follows the cascades that the delete itself would, under the same
 * rules, but writes nothing and runs no hook of a write.
 */
export function previewDelete(
  execution: Execution,
  type: StoredType,
  inputs: readonly unknown[],
  force: boolean,
): Promise<Effect[]> {
  return transact(execution, async (unit) => {
    const keys: RowKey[] = [];
    for (const input of inputs) {
      const key = await storedKey(unit, type, keyFrom(type, input));
      if (!(await exists(unit, type, key, force ? "restorable" : "visible"))) continue;
      await permitNow(unit, type, key, "DELETE");
      keys.push(key);
    }
    const soft = type.deletedAt !== undefined && !force;
    return effectsOf(unit, await withCascades(unit, { type, keys, soft }));
  });
}

async function effectsOf(unit: UnitOfWork, batches: readonly Batch[]): Promise<Effect[]> {
  const going = new Set(batches.flatMap(({ type, keys }) => keys.map((key) => identity(type, key))));
  // A row may be reached from several batches, and counts once.
  const found = new Map<string, Omit<Effect, "count"> & { rows: Set<string> }>();
  function note(kind: Effect["kind"], type: string, field: string | undefined, rows: string[]): void {
    const name = `${kind} ${type} ${field}`;
    if (rows.length > 0 && !found.has(name)) found.set(name, { kind, type, field, rows: new Set() });
    for (const row of rows) found.get(name)!.rows.add(row);
  }

  for (const batch of batches.slice(1)) {
    const { type, soft } = batch;
    const rows = (await seenAmong(unit, batch)).map((key) => identity(type, key));
    note(soft ? "binned" : "deleted", type.name, undefined, rows);
  }
  for (const batch of batches) {
    for (const { kind, end } of partings(batch.type)) {
      const rows = (await seenPartners(unit, batch, end)).map((key) => identity(end.target, key));
      const staying = rows.filter((row) => !going.has(row));
      note(kind, end.target.name, oppositeField(end)?.name, staying);
    }
  }
  return [...found.values()].map(({ rows, ...effect }) => ({ ...effect, count: rows.size }));
}

/** The relations whose rows stay when a row of this type goes, and what that means for them. */
function partings(type: StoredType): { kind: "unlinked" | "blocking"; end: End }[] {
  const pointing = type.referrers
    .filter(({ from, onDelete }) => from.kind === "stored" && !from.historyOf && onDelete !== "CASCADE")
    .map((reference) => {
      const { onDelete, constrained } = reference;
      const blocks = onDelete === "RESTRICT" || (onDelete === "NO_ACTION" && constrained);
      return { kind: blocks ? ("blocking" as const) : ("unlinked" as const), end: heldEnd(reference) };
    });
  // A parent that only has one child fewer is not worth a line, but the other half of a one-to-one is.
  const halves = type.references.flatMap((reference) => {
    const { inverse } = reference;
    if (!inverse || inverse.list) return [];
    return {
      kind: inverse.required ? ("blocking" as const) : ("unlinked" as const),
      end: holdingEnd(reference),
    };
  });
  // The links of a `through` type are rows, and are among the others.
  const linked = type.links
    .filter(({ through }) => !through)
    .flatMap((link) => linkedEnds(link, type))
    .map((end) => ({ kind: "unlinked" as const, end }));
  return [...pointing, ...halves, ...linked];
}
