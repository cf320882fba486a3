import { uuidV7 } from "../../base/uuid.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { bound, identifier, joined, literal, sql, type Sql } from "../../sql/sql.ts";
import type { Session } from "../../store/session.ts";
import { JOBS_TABLE } from "../../store/store.ts";

// Every statement on the table of jobs. Each write names the state that it expects, so none relies on a lock.

export const JOBS = identifier(JOBS_TABLE);

/** `schedule` is no job: its row holds the time at which a schedule is next due. */
export type StoredState = "waiting" | "failed" | "done" | "schedule";

export interface NewJob {
  readonly id?: string;
  readonly name: string;
  readonly args: unknown;
  readonly state: StoredState;
  readonly due: number;
  readonly created: number;
}

export interface ClaimedJob {
  readonly id: string;
  readonly name: string;
  readonly args: unknown;
  /** Counted from 1. */
  readonly attempt: number;
}

/** How an attempt ended. `args` is what is kept of them, where that is less than all. */
export interface Ending {
  readonly state: StoredState;
  readonly due: number;
  readonly error?: string;
  readonly args?: unknown;
}

// The last constraint is there for its index, which thus comes with the table.
const CREATE = sql`create table if not exists ${JOBS} (id text primary key, name text not null, args text not null, state text not null, due bigint not null, attempts integer not null, claim text, error text, created bigint not null, unique (state, due, id))`;

export const time = (milliseconds: number): Sql => sql`cast(${bound(Math.round(milliseconds))} as bigint)`;
const isNamed = (names: readonly string[]): Sql =>
  names.length > 0 ? sql`name in (${joined(names.map(literal))})` : sql`1 = 0`;

export async function hasJobTable(session: Pick<Session, "value">, dialect: Dialect): Promise<boolean> {
  return Boolean(await session.value(dialect.tableExists(JOBS_TABLE)));
}

/** Adds a row unless one has its id, and gives the id. The table is made with its first row. */
export async function insertJob(transaction: Session, dialect: Dialect, job: NewJob): Promise<string> {
  if (!(await hasJobTable(transaction, dialect))) {
    if (dialect.beforeCreateTable) await transaction.value(dialect.beforeCreateTable);
    await transaction.run(CREATE);
  }
  const { id = uuidV7(), name, args, state, due, created } = job;
  await transaction.run(
    sql`insert into ${JOBS} (id, name, args, state, due, attempts, created) values (${bound(id)}, ${bound(name)}, ${bound(JSON.stringify(args ?? null))}, ${bound(state)}, ${time(due)}, 0, ${time(created)}) on conflict (id) do nothing`,
  );
  return id;
}

/** When the next job with one of these names is due. */
export async function nextDue(session: Pick<Session, "value">, names: readonly string[]): Promise<number> {
  const due = await session.value(
    sql`select due from ${JOBS} where state = 'waiting' and ${isNamed(names)} order by due limit 1`,
  );
  return Number(due ?? Infinity);
}

/** Takes due jobs by making them due again only at `until`. So those of an engine that dies come back by themselves. */
export async function claimJobs(
  transaction: Session,
  names: readonly string[],
  { claim, now, until, count }: { claim: string; now: number; until: number; count: number },
): Promise<ClaimedJob[]> {
  const isDue = sql`state = 'waiting' and due <= ${time(now)}`;
  const rows = await transaction.rows(
    sql`update ${JOBS} set claim = ${bound(claim)}, due = ${time(until)}, attempts = attempts + 1 where ${isDue} and id in (select id from ${JOBS} where ${isDue} and ${isNamed(names)} order by due, id limit ${literal(count)}) returning id, name, args, attempts`,
  );
  return (rows as [string, string, string, number][])
    .map(([id, name, args, attempts]) => ({
      id,
      name,
      args: JSON.parse(args) as unknown,
      attempt: Number(attempts),
    }))
    .sort((a, b) => (a.id < b.id ? -1 : 1));
}

export async function extendClaim(
  transaction: Session,
  id: string,
  claim: string,
  until: number,
): Promise<void> {
  await transaction.run(
    sql`update ${JOBS} set due = ${time(until)} where id = ${bound(id)} and claim = ${bound(claim)}`,
  );
}

/** Does nothing if the claim ran out and another engine has taken the job. */
export async function endClaim(
  transaction: Session,
  id: string,
  claim: string,
  ending: Ending,
): Promise<void> {
  const { state, due, error = null, args } = ending;
  const kept = args === undefined ? sql`args` : bound(JSON.stringify(args));
  await transaction.run(
    sql`update ${JOBS} set claim = null, state = ${bound(state)}, due = ${time(due)}, error = ${bound(error)}, args = ${kept} where id = ${bound(id)} and claim = ${bound(claim)}`,
  );
}

export async function forgetDoneJobs(transaction: Session, before: number): Promise<void> {
  await transaction.run(sql`delete from ${JOBS} where state = 'done' and due < ${time(before)}`);
}

/** The name of some waiting job that is none of these. */
export async function strayName(session: Pick<Session, "value">, names: readonly string[]): Promise<unknown> {
  return session.value(
    sql`select name from ${JOBS} where state = 'waiting' and not (${isNamed(names)}) limit 1`,
  );
}
