import type { StoredType } from "../../../schema/model.ts";
import type { RowKey } from "../../api/keys.ts";
import { identity, type Change, type RowName } from "../../execute/context/changes.ts";
import type { Execution } from "../../execute/context/execution.ts";
import { giving } from "../../plan/bindings.ts";
import { constant } from "../../plan/outputs.ts";
import { visibleRows } from "../../plan/visible-rows.ts";
import { selectByKeys } from "../../sql/select.ts";

/**
 * The rows that one subscriber could see at some moment of a transaction. A new document updates its author,
 * but to a subscriber who may not read that document, nothing has happened to the author.
 */
export class SeenRows {
  readonly #seen = new Set<string>();

  /** Takes note of those of the rows that the subscriber can see now. Its session is the writer's transaction. */
  async look(subscriber: Execution, rows: readonly RowName[]): Promise<void> {
    const byType = new Map<StoredType, RowKey[]>();
    for (const { type, key } of rows) {
      if (this.#seen.has(identity(type, key))) continue;
      if (!byType.get(type)?.push(key)) byType.set(type, [key]);
    }
    for (const [type, keys] of byType)
      for (const key of await visibleAmong(subscriber, type, keys)) this.#seen.add(identity(type, key));
  }

  /** Whether the row itself changed, or gained or lost a link to a row that has been seen. */
  explain({ causes }: Change): boolean {
    return causes?.some(({ type, key }) => this.#seen.has(identity(type, key))) ?? true;
  }
}

export function seesEveryRow({ caller, runtime: { hooks } }: Execution, type: StoredType): boolean {
  if (hooks?.has(type.name, "beforeRead")) return false;
  return caller.rulesFor(type, "READ")?.some(({ where }) => !where) ?? true;
}

async function visibleAmong(subscriber: Execution, type: StoredType, keys: RowKey[]): Promise<RowKey[]> {
  if (seesEveryRow(subscriber, type)) return keys;
  const { runtime, session, bindings } = subscriber;
  const { plan } = await runtime.plans.obtain(subscriber, `seen ${type.name}`, (planning) =>
    selectByKeys(runtime.store.dialect, type, visibleRows(planning, type), constant(true)),
  );
  const found = (await session!.rows(plan, giving(bindings, [keys]))) as [index: number][];
  return found.map(([index]) => keys[index]!);
}
