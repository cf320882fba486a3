import type { StoredType } from "../../../schema/model.ts";
import { giving } from "../../plan/bindings.ts";
import { keyEntries } from "../../api/keys.ts";
import { begin, requestFailed } from "../../execute/execute.ts";
import { finish } from "../../execute/read/run-query.ts";
import { formatError, textOf } from "../../base/result.ts";
import type { Change, RowName } from "../../execute/context/changes.ts";
import { readRow } from "../../execute/write/lookups.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { eventPlan, topicOf } from "./event-plan.ts";
import { CommitShares } from "./commit-shares.ts";
import type { Delivery, Notice } from "../../store/feed.ts";
import { SeenRows, seesEveryRow } from "./seen-rows.ts";
import type { Topic } from "./topic.ts";
import type { Topics } from "./topics.ts";

/** What an interest has got so far. A change may yet be undone, and its event is then never sent. */
interface Events {
  readonly bodies: [change: Change, body: string][];
  failure?: string;
  seen?: SeenRows;
}

/** The events of one transaction, made while it is open. Nothing that goes wrong here fails the write. */
export class DraftNotice {
  readonly #events = new Map<string, Events>();
  readonly #shares = new CommitShares();

  /** Reads the changed rows as they are at this moment, once for each interest that they may match. */
  async add(unit: UnitOfWork, changes: readonly Change[], topics: Topics): Promise<void> {
    const byTopic = new Map<Topic, Change[]>();
    for (const change of changes) {
      const topic = topics.get(topicOf(change.action, change.type));
      if (!topic) continue;
      if (unit.hasHook(change.type, "beforeEvent") && (await withheld(unit, change))) continue;
      if (!byTopic.get(topic)?.push(change)) byTopic.set(topic, [change]);
    }

    const concerned = [];
    for (const [topic, all] of byTopic) concerned.push([...(await topic.concerned(unit, all))]);
    for (const [interest, wanted] of concerned.flat()) {
      const events = this.#events.get(interest.id) ?? { bodies: [] };
      this.#events.set(interest.id, events);
      if (events.failure) continue;
      try {
        await this.#shares.spend(unit.execution.runtime, interest, wanted.length, (subscriber) =>
          unit.transaction.savepoint(() => select(unit, subscriber, wanted, events)),
        );
      } catch (error) {
        events.failure = textOf(requestFailed(unit.execution.runtime, error).body);
      }
    }
  }

  /** Notes who can see the rows, among those who follow the updates of `from`, before the rows leave it. */
  async beforeUnlink(
    unit: UnitOfWork,
    rows: readonly RowName[],
    from: StoredType,
    topics: Topics,
  ): Promise<void> {
    const { runtime } = unit.execution;
    for (const interest of [...(topics.get(topicOf("updated", from))?.interests.values() ?? [])]) {
      const events = this.#events.get(interest.id) ?? { bodies: [] };
      this.#events.set(interest.id, events);
      if (events.failure) continue;
      try {
        await this.#shares.spend(runtime, interest, rows.length, async (subscriber) => {
          subscriber.session = unit.transaction;
          if (!seesEveryRow(subscriber, rows[0]!.type))
            await unit.transaction.savepoint(() => (events.seen ??= new SeenRows()).look(subscriber, rows));
        });
      } catch (error) {
        events.failure = textOf(requestFailed(runtime, error).body);
      }
    }
  }

  /** The notice, with the events of those changes that stand. */
  finish(written: Omit<Notice, "events">, changes: readonly Change[]): Notice {
    const standing = new Set(this.#events.size > 0 ? changes : []);
    const events = [...this.#events].flatMap(([interest, { bodies: all, failure }]): Delivery[] => {
      const bodies = all.filter(([change]) => standing.has(change)).map(([, body]) => body);
      if (failure) return [{ interest, bodies, failure }];
      return bodies.length > 0 ? [{ interest, bodies }] : [];
    });
    return { ...written, events };
  }
}

/** Runs a subscriber's operation as its own caller, with limits of its own, on the writer's transaction. */
async function select(
  { transaction }: UnitOfWork,
  execution: OperationExecution,
  changes: readonly Change[],
  { bodies, seen = new SeenRows() }: Events,
): Promise<void> {
  execution.session = transaction;
  const { plan, holes } = await eventPlan(execution);
  const keys = changes.map(({ key }) => key);
  const rows = (await transaction.rows(plan.statement, giving(execution.bindings, [keys]))) as [
    number,
    string,
  ][];
  await seen.look(
    execution,
    rows.flatMap(([index]) => changes[index]!.causes ?? []),
  );
  for (const [index, text] of rows.sort(([a], [b]) => a - b)) {
    if (!seen.explain(changes[index]!)) continue;
    const { body } = await finish(execution, holes, text);
    bodies.push([changes[index]!, textOf(body)]);
  }
}

/**
 * Asks `beforeEvent`, as the writer. It may read but not write, and a throw only withholds the event: whether
 * a write succeeds must not depend on who is listening.
 */
async function withheld(unit: UnitOfWork, { type, action, key }: Change): Promise<boolean> {
  const { runtime, scope } = unit.execution;
  const writer = begin(runtime, scope.auth);
  writer.session = unit.transaction;
  try {
    return await unit.transaction.savepoint(async () => {
      const row = await readRow(unit, type, key);
      if (!row) return true;
      const event = { type: type.name, action, key: keyEntries(type, key), row, auth: scope.auth ?? null };
      return (await runtime.hooks!.run(type.name, "beforeEvent", event, writer.scope)).includes(false);
    });
  } catch (error) {
    const { message } = formatError(error, runtime.log);
    runtime.log(`An event was withheld, because ${type.name}.beforeEvent failed: ${message}`);
    return true;
  }
}
