import { keyEntries } from "../../api/keys.ts";
import { searchedTypes } from "../../api/members.ts";
import type { Sql } from "../../sql/sql.ts";
import type { Transaction } from "../../store/session.ts";
import type { Execution } from "../context/execution.ts";
import type { WriteOptions } from "../../store/store.ts";
import { create } from "./create.ts";
import { undoingMoves } from "./moving-rows.ts";
import { remove } from "./remove.ts";
import { UnitOfWork, type RowWrites } from "../context/unit-of-work.ts";
import { update } from "./update.ts";
import { explained } from "./violations.ts";

const WRITES: RowWrites = { create, update, remove };

/**
 * Runs writes as one transaction, or as a part of the one that the execution is already in. Unless they are
 * `alone`, they may share their commit with others, and be run again if it fails.
 */
export async function transact<T>(
  execution: Execution,
  work: (unit: UnitOfWork) => Promise<T>,
  options: Omit<WriteOptions<T>, "committed"> = {},
): Promise<T> {
  const { runtime, unit: parent, session } = execution;

  async function within(transaction: Transaction): Promise<{ unit: UnitOfWork; result: T }> {
    const unit = new UnitOfWork(execution, transaction, WRITES, parent);
    execution.session = transaction;
    execution.unit = unit;
    try {
      const result = await work(unit);
      await settle(unit);
      if (!parent) await beforeCommit(unit);
      execution.refuseIfEndless();
      return { unit, result };
    } finally {
      execution.session = session;
      execution.unit = parent;
    }
  }

  if (parent) {
    const { unit, result } = await undoingMoves(parent, () =>
      parent.transaction.savepoint(() => within(parent.transaction)),
    );
    parent.changes.absorb(unit.changes);
    return result;
  }
  const committed = ({ unit }: { unit: UnitOfWork }): void =>
    runtime.observers.forEach((observer) => observer.committed?.(unit));
  try {
    const { unit, result } = await runtime.store.write(within, { ...options, committed });
    if (unit.beforeAnswer) await unit.beforeAnswer();
    return result;
  } catch (error) {
    throw explained(error);
  }
}

/** Runs every check that is still waiting. Some of them write, which may add more. */
export async function settle({ afterField, atEnd }: UnitOfWork): Promise<void> {
  while (afterField.size + atEnd.size > 0) {
    await afterField.run();
    await atEnd.run();
  }
}

/** In another program's database, a write also changes what its triggers write, and the views of those. */
function noteSideEffects({ execution: { runtime }, changes }: UnitOfWork): void {
  const { adopted } = runtime.store.dialect;
  for (const table of adopted ? [...changes.tables].flatMap(adopted.alsoWritten) : []) changes.wrote(table);
}

function searchUpkeep({ execution: { runtime }, changes }: UnitOfWork): Sql[] {
  const { indexWords } = runtime.store.dialect;
  if (!indexWords) return [];
  return searchedTypes(runtime.model).flatMap((type) =>
    changes.tables.has(type.table) ? indexWords(type) : [],
  );
}

/** The last steps of a whole transaction. Hooks may still write, so they come first. */
async function beforeCommit(unit: UnitOfWork): Promise<void> {
  const { hooks, observers } = unit.execution.runtime;
  if (hooks) await runCommitHooks(unit);
  noteSideEffects(unit);
  if (unit.observed) for (const observer of observers) await observer.beforeCommit?.(unit);
  for (const statement of searchUpkeep(unit)) await unit.transaction.run(statement);
}

async function runCommitHooks(unit: UnitOfWork): Promise<void> {
  const changes = unit.changes.list().filter(({ type }) => unit.hasHook(type, "beforeCommit"));
  for (const type of new Set(changes.map((change) => change.type))) {
    const own = changes.filter((change) => change.type === type);
    await unit.runHook(
      type,
      "beforeCommit",
      own.map(({ action, key }) => ({ type: type.name, action, key: keyEntries(type, key) })),
    );
  }
}
