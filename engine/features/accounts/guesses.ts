import { EngineError } from "../../base/engine-error.ts";
import type { Execution } from "../../execute/context/execution.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { bound, identifier, literal, sql } from "../../sql/sql.ts";
import { digest } from "./secrets.ts";
import { putRow, TABLES, time } from "./tables.ts";
import { inTurn } from "./turns.ts";
import { sourceOf, write } from "./write.ts";

/** So many tries at once, and then one more every so often. */
export interface Limit {
  readonly burst: number;
  readonly everyMs: number;
}

const BY_SUBJECT_AND_ADDRESS: Limit = { burst: 10, everyMs: 60_000 };
/** It refills faster than one address can drain it, and allows 100 guesses in an hour. */
const BY_SUBJECT: Limit = { burst: 20, everyMs: 45_000 };
const BY_ADDRESS: Limit = { burst: 60, everyMs: 10_000 };
/** An address that has guessed right is spared the limit by subject for so long, so strangers cannot shut it out. */
const KNOWN_MS = 30 * 86_400_000;

const GUESSES = identifier(TABLES.guesses.name);

/** A leaky bucket. Its row holds the time at which it will be empty again. */
type Bucket = readonly [id: string, limit: Limit];

/**
 * Runs one try at a secret, which gives undefined if it was wrong. The try is counted and committed before it runs,
 * so tries at the same moment, on any engine, cannot pass a limit together. A right one is then taken off the count.
 */
export function guess<T>(
  execution: Execution,
  subject: string,
  attempt: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const address = sourceOf(execution)?.address;
  return inTurn(address, async () => {
    const [whom, where] = [await idOf(subject), await idOf(address ?? "")];
    const [pair, known] = [`${whom} ${where}`, `known ${whom} ${where}`];
    const wider = await write(execution, async (unit) => {
      const buckets: Bucket[] = address === undefined ? [] : [[`from ${where}`, BY_ADDRESS]];
      if ((await remaining(unit, known)) === 0) buckets.push([whom, BY_SUBJECT]);
      await fill(unit, [[pair, BY_SUBJECT_AND_ADDRESS], ...buckets]);
      return buckets;
    });

    const value = await attempt();
    if (value === undefined) return undefined;
    await write(execution, async (unit) => {
      await unit.transaction.run(sql`delete from ${GUESSES} where id = ${bound(pair)}`);
      for (const [id, { everyMs }] of wider)
        await unit.transaction.run(
          sql`update ${GUESSES} set expires = expires - ${time(everyMs)} where id = ${bound(id)}`,
        );
      await keep(unit, known, KNOWN_MS);
    });
    return value;
  });
}

/** Counts one use of something that has a limit of its own, such as the mails to one address. */
export async function spend(execution: Execution, subject: string, limit: Limit): Promise<void> {
  const id = await idOf(subject);
  await write(execution, (unit) => fill(unit, [[id, limit]]));
}

/** Lifts the limits on a subject, from every address. */
export async function forgetGuesses(unit: UnitOfWork, subject: string): Promise<void> {
  const id = await idOf(subject);
  await unit.transaction.run(
    sql`delete from ${GUESSES} where substr(id, 1, ${literal(id.length)}) = ${bound(id)}`,
  );
}

/** The spellings of one address share a count. It is hashed, since people type passwords into the wrong box. */
function idOf(subject: string): Promise<string> {
  return digest(subject.normalize("NFKC").toUpperCase().toLowerCase());
}

/** A refused try counts for nothing, so that hammering does not lengthen the wait. */
async function fill(unit: UnitOfWork, buckets: readonly Bucket[]): Promise<void> {
  const levels: number[] = [];
  for (const [id, { everyMs }] of buckets) levels.push((await remaining(unit, id)) + everyMs);
  const wait = Math.max(...buckets.map(([, { burst, everyMs }], at) => levels[at]! - burst * everyMs));
  if (wait > 0) {
    const retryAfter = Math.ceil(wait / 1000);
    throw new EngineError("LIMIT_EXCEEDED", `Too many attempts. Try again in ${retryAfter} s.`, {
      retryAfter,
    });
  }
  for (const [at, [id]] of buckets.entries()) await keep(unit, id, levels[at]!);
}

async function remaining({ transaction, execution }: UnitOfWork, id: string): Promise<number> {
  const expires = await transaction.value(sql`select expires from ${GUESSES} where id = ${bound(id)}`);
  return Math.max(Number(expires ?? -Infinity) - execution.runtime.clock.now(), 0);
}

async function keep({ transaction, execution }: UnitOfWork, id: string, milliseconds: number): Promise<void> {
  await transaction.run(
    putRow(TABLES.guesses, { id, expires: execution.runtime.clock.now() + milliseconds }),
  );
}
