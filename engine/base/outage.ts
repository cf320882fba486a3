import { EngineError, unavailable } from "./engine-error.ts";
import { memoize } from "./memoize.ts";

type Log = (message: string) => void;

/** The same outage is logged once in so long. */
const QUIET_MS = 60_000;

/** A failure that only the operator can mend. Callers get the message, and the log gets the cause too. */
export function outage(message: string, cause: unknown): EngineError {
  return Object.assign(unavailable(message), { cause });
}

const reportsTo = memoize<Log, Map<string, { time: number; unreported: number }>>(() => new Map());

/** Logs an error that is an outage, however many requests meet it, at most once a minute. */
export function reportOutage({ code, message, cause }: EngineError, log: Log, now = Date.now()): void {
  if (code !== "UNAVAILABLE" || cause === undefined) return;
  const reports = reportsTo(log);
  const last = reports.get(message);
  if (last && now - last.time < QUIET_MS) return void last.unreported++;

  reports.set(message, { time: now, unreported: 0 });
  const repeats = last?.unreported
    ? ` It happened ${last.unreported} more times since it was last logged.`
    : "";
  log(`unavailable: ${message} (${describe(cause)})${repeats}`);
}

/** Node says only "fetch failed", and keeps the reason a level or two down. */
function describe(cause: unknown): string {
  if (cause instanceof AggregateError) return cause.errors.map(describe).join("; ");
  if (!(cause instanceof Error)) return String(cause);
  return cause.cause === undefined ? cause.message : `${cause.message}: ${describe(cause.cause)}`;
}
