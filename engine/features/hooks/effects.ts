import { didYouMean } from "../../../schema/did-you-mean.ts";
import { badInput } from "../../base/engine-error.ts";
import { isObject } from "../../base/is-object.ts";
import type { EngineOptions } from "../../base/options.ts";
import type { Execution } from "../../execute/context/execution.ts";
import { secondsIn } from "../auth/sign-token.ts";
import { enqueue, recordMail } from "../jobs/enqueue.ts";
import { fetchCallOf } from "../outbound/fetch-call.ts";
import { fetchAllowed, type Fetched } from "../outbound/fetch.ts";
import { checkMail } from "../outbound/mail-message.ts";
import { sendMail } from "../outbound/send-mail.ts";

// What stands behind the parts of `ctx` that reach beyond the database.

/** A hundred years. */
const LONGEST_DELAY_MS = 3_155_760_000_000;

export function enqueueFor(execution: Execution, [name, args, options]: unknown[]): Promise<string> {
  if (execution.runtime.resolver) throw badInput("A mock has no jobs. Do the work in the hook itself.");
  const names = [...(execution.runtime.hooks?.jobs.keys() ?? [])];
  if (typeof name !== "string" || !isObject(options ?? {}))
    throw badInput(
      'It takes a job\'s name, its arguments and options, as in ("remind", { id }, { delay: "1h" }).',
    );
  if (!names.includes(name))
    throw badInput(
      `There is no job "${name}".${didYouMean(name, names) || " Add it under `jobs` in the hooks."}`,
    );
  const { delay = 0, ...rest } = (options ?? {}) as { delay?: unknown };
  const [other] = Object.keys(rest);
  if (other) throw badInput(`It has no option "${other}". It takes delay.`);
  return enqueue(execution, name, storable(args ?? {}), millisecondsIn(delay));
}

function millisecondsIn(delay: unknown): number {
  const hasUnit = typeof delay === "string" && /\D$/.test(delay);
  const milliseconds = hasUnit ? (secondsIn(delay) ?? NaN) * 1000 : delay;
  if (typeof milliseconds === "number" && milliseconds <= LONGEST_DELAY_MS) return Math.max(milliseconds, 0);
  throw badInput('delay is a number of milliseconds, or text such as "30s", "15m" or "2d".');
}

function storable(args: unknown): unknown {
  const text = JSON.stringify(args, function (this: Record<string, unknown>, key, value: unknown) {
    if (this[key] instanceof Uint8Array)
      throw badInput("A job's arguments are JSON. Store bytes in a row, and pass its key.");
    return typeof value === "bigint" ? String(value) : value;
  });
  return JSON.parse(text);
}

export function fetchFor(
  { runtime }: Execution,
  [url, init]: unknown[],
  signal?: AbortSignal,
): Promise<Fetched> {
  return fetchAllowed(runtime, fetchCallOf(url, init ?? {}), signal);
}

export async function mailFor({ runtime }: Execution, [message]: unknown[]): Promise<void> {
  const mail = checkMail(message, runtime.options);
  await sendMail(runtime, mail);
  await recordMail(runtime, mail);
}

/** The variables that `--hook-env` names, as far as they are set. */
export function environmentOf({ hookEnv = [] }: EngineOptions): Record<string, string> {
  const env = (globalThis as { process?: NodeJS.Process }).process?.env ?? {};
  return Object.fromEntries(
    [hookEnv].flat().flatMap((name) => (typeof env[name] === "string" ? [[name, env[name]]] : [])),
  );
}
