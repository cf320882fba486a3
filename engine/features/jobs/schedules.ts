import type { Runtime } from "../../execute/context/runtime.ts";
import type { Schedule } from "../../plan/hooks.ts";
import { bound, sql } from "../../sql/sql.ts";
import { hasJobTable, insertJob, JOBS, time } from "./job-table.ts";

/** Stands for the next time of a schedule that has none left, such as one for a year that is past. */
const NEVER = Number.MAX_SAFE_INTEGER;

/** Turns schedules into jobs. The database holds each one's next time, so one engine alone moves it on. */
export class Schedules {
  readonly #runtime: Runtime;
  readonly #opened: number;
  /** The next times as they were last read. The stored ones can only be later. */
  readonly #known = new Map<Schedule, number>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#opened = runtime.hooks?.schedules.length ? runtime.clock.now() : 0;
  }

  /** Stores one job for each schedule that is due, however often it was missed. Gives the next time that one is. */
  async fire(now: number): Promise<number> {
    for (const schedule of this.#runtime.hooks?.schedules ?? [])
      if ((this.#known.get(schedule) ?? now) <= now)
        this.#known.set(schedule, await this.#fire(schedule, now));
    return Math.min(...this.#known.values());
  }

  #fire(schedule: Schedule, now: number): Promise<number> {
    const { store } = this.#runtime;
    const { id, job: name } = schedule;
    const after = (moment: number): number => schedule.nextAfter(moment) ?? NEVER;
    const job = { name, args: {}, created: now };

    return store.write(async (transaction) => {
      const read = sql`select due from ${JOBS} where id = ${bound(id)}`;
      const stored = (await hasJobTable(transaction, store.dialect))
        ? await transaction.value(read)
        : undefined;
      const due = stored === undefined ? after(this.#opened) : Number(stored);
      if (stored === undefined)
        await insertJob(transaction, store.dialect, { ...job, id, state: "schedule", due });
      if (due > now) return due;

      const next = after(now);
      const moved = await transaction.run(
        sql`update ${JOBS} set due = ${time(next)} where id = ${bound(id)} and due <= ${time(now)}`,
      );
      if (moved > 0) await insertJob(transaction, store.dialect, { ...job, state: "waiting", due: now });
      return next;
    });
  }
}
