import type { End, StoredType } from "../../../schema/model.ts";
import { holdingEnd, linkedEnds } from "../../../schema/ends.ts";
import type { RowKey } from "../../api/keys.ts";
import { identity } from "../context/changes.ts";
import { keysWhere, partnersOf } from "./lookups.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";

/** Rows of one type that a delete takes. */
export interface Batch {
  readonly type: StoredType;
  readonly keys: readonly RowKey[];
  /** Whether they are only marked as deleted. */
  readonly soft: boolean;
}

/** Finds every row that goes with these, before any is touched. It walks level by level, so no chain is too long. */
export async function withCascades(unit: UnitOfWork, first: Batch): Promise<Batch[]> {
  const batches: Batch[] = [];
  const seen = new Set<string>();
  function add(type: StoredType, keys: readonly RowKey[], soft: boolean): void {
    const unseen: RowKey[] = [];
    for (const key of keys) {
      const id = identity(type, key);
      if (!seen.has(id)) unseen.push(key);
      seen.add(id);
    }
    if (unseen.length > 0) batches.push({ type, keys: unseen, soft });
  }
  add(first.type, first.keys, first.soft);

  for (const { type, keys, soft } of batches) {
    for (const { from, columns, onDelete } of type.referrers) {
      if (from.kind !== "stored") continue;
      if (onDelete === "CASCADE") {
        add(from, await keysWhere(unit, from, columns, keys, soft ? "live" : "all", []), soft);
      } else if (onDelete === "RESTRICT" && from.deletedAt && !soft) {
        // Deleted rows restrict nothing, and without the row that they need they could never be restored.
        const alive = new Set(
          (await keysWhere(unit, from, columns, keys, "live", [])).map((key) => identity(from, key)),
        );
        const all = await keysWhere(unit, from, columns, keys, "all", []);
        add(
          from,
          all.filter((key) => !alive.has(identity(from, key))),
          false,
        );
      }
    }

    for (const end of ownedEnds(type)) {
      for (const key of keys)
        add(
          end.target,
          await partnersOf(unit, type, key, end, "live"),
          end.target.deletedAt !== undefined && (soft || !type.deletedAt),
        );
    }
  }
  return batches;
}

/** The relations whose rows go when a row of this type is deleted, although they do not point at it. */
export function ownedEnds(type: StoredType): End[] {
  return [
    ...type.references.filter(({ deletesTarget }) => deletesTarget).map(holdingEnd),
    ...type.links.flatMap((link) =>
      linkedEnds(link, type).filter(({ near }) => link.cascades?.[link.sides.indexOf(near)]),
    ),
  ];
}
