import { foldCase } from "../../../schema/scalars/canonical.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { Execution } from "../../execute/context/execution.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { bound, identifier, literal, sql } from "../../sql/sql.ts";
import { digest } from "./secrets.ts";
import { putRow, TABLES, time } from "./tables.ts";
import { inTurn } from "./turns.ts";
import { addressOf, write } from "./write.ts";

/** So many tries at once, and then one more every so often. */
export interface Limit {
  readonly burst: number;
  readonly everyMs: number;
}

const HOUR_MS = 3_600_000;

// A subject is what is being guessed at, such as one account's password.

const BY_SUBJECT_AND_ADDRESS: Limit = { burst: 10, everyMs: 60_000 };
/** It refills faster than one address can drain it, and allows 100 guesses in an hour. */
const BY_SUBJECT: Limit = { burst: 20, everyMs: 45_000 };
const BY_ADDRESS: Limit = { burst: 60, everyMs: 10_000 };
/**
 * The last few tries at a subject are kept for each address's first tries. So strangers who go on guessing leave
 * room for an owner who comes from a new address, unless they have a new address of their own every 45 seconds.
 */
const RESERVED = 5;
const FIRST_TRIES: Limit = { burst: 3, everyMs: HOUR_MS };
/** An address that has proved to be the owner's is spared the limit by subject for so long. */
const TRUSTED_MS = 30 * 24 * HOUR_MS;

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
  const address = addressOf(execution);
  return inTurn(address, async () => {
    const ids = await rowIdsOf(subject, address);
    const shared = await write(execution, async (unit) => {
      const buckets: Bucket[] = address === undefined ? [] : [[ids.address, BY_ADDRESS]];
      if ((await remaining(unit, ids.trusted)) === 0) {
        const burst = BY_SUBJECT.burst - ((await takeFirstTry(unit, ids.firstTries)) ? 0 : RESERVED);
        buckets.push([ids.subject, { ...BY_SUBJECT, burst }]);
      }
      await fill(unit, [[ids.pair, BY_SUBJECT_AND_ADDRESS], ...buckets]);
      return buckets;
    });

    const value = await attempt();
    if (value === undefined) return undefined;
    await write(execution, async (unit) => {
      await unit.transaction.run(sql`delete from ${GUESSES} where id = ${bound(ids.pair)}`);
      for (const [id, { everyMs }] of shared)
        await unit.transaction.run(
          sql`update ${GUESSES} set expires = expires - ${time(everyMs)} where id = ${bound(id)}`,
        );
      await keep(unit, ids.trusted, TRUSTED_MS);
    });
    return value;
  });
}

/** Counts one use of something that has a limit of its own, such as the mails to one address. */
export async function spend(execution: Execution, subject: string, limit: Limit): Promise<void> {
  const id = await idOf(subject);
  await write(execution, (unit) => fill(unit, [[id, limit]]));
}

/** The same, in a count for each address. */
export async function spendByAddress(execution: Execution, subject: string, limit: Limit): Promise<void> {
  const address = addressOf(execution);
  if (address !== undefined) await spend(execution, `${subject} ${address}`, limit);
}

/** Treats an address as one that has guessed right. */
export async function trustAddress(
  unit: UnitOfWork,
  subject: string,
  address: string | undefined,
): Promise<void> {
  await keep(unit, (await rowIdsOf(subject, address)).trusted, TRUSTED_MS);
}

/** Forgets the guesses at a subject, and which addresses got it right. */
export async function forgetGuesses(unit: UnitOfWork, subject: string): Promise<void> {
  const id = await idOf(subject);
  await unit.transaction.run(
    sql`delete from ${GUESSES} where substr(id, 1, ${literal(id.length)}) = ${bound(id)}`,
  );
}

/** Those that `forgetGuesses` deletes start with the subject's. */
async function rowIdsOf(subject: string, address = "") {
  const [what, where] = [await idOf(subject), await idOf(address)];
  return {
    subject: what,
    pair: `${what} ${where}`,
    trusted: `${what} trusted ${where}`,
    firstTries: `first ${what} ${where}`,
    address: `from ${where}`,
  };
}

/** The spellings of one email share a count. It is hashed, since people type passwords into the wrong box. */
function idOf(subject: string): Promise<string> {
  return digest(foldCase(subject.normalize("NFKC")));
}

/** Counts a try, and says whether it is one of its address's first. */
async function takeFirstTry(unit: UnitOfWork, id: string): Promise<boolean> {
  const { burst, everyMs } = FIRST_TRIES;
  const level = (await remaining(unit, id)) + everyMs;
  await keep(unit, id, Math.min(level, burst * everyMs));
  return level <= burst * everyMs;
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
