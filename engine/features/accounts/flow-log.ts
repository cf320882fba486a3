import { EngineError } from "../../base/engine-error.ts";
import type { Entries } from "../../base/is-object.ts";
import type { Execution } from "../../execute/context/execution.ts";
import { addressOf } from "./write.ts";

/** What a flow finds out as it runs. */
interface Findings {
  /** The account that it is about, which need not be the caller's. */
  sub?: string;
  /** A sign of theft, which the caller's error does not show. */
  alert?: "refresh token reused" | "passkey copied";
}

const findingsOf = new WeakMap<Execution, Findings>();

/** Runs a flow, and writes a line of who tried it, from where, and how it ended. The line holds no secret. */
export async function logFlow<T>(
  execution: Execution,
  name: string,
  args: Entries,
  flow: () => Promise<T>,
): Promise<T> {
  const findings: Findings = {};
  findingsOf.set(execution, findings);
  const errors: string[] = [];
  try {
    return await flow();
  } catch (error) {
    errors.push(error instanceof EngineError ? error.extensions.code : "INTERNAL");
    throw error;
  } finally {
    const email = args.email ?? args.newEmail ?? (args.input as Entries | null | undefined)?.email;
    const line = {
      time: new Date().toISOString(),
      kind: "account",
      name,
      address: addressOf(execution) ?? null,
      email: typeof email === "string" ? masked(email) : null,
      sub: findings.sub ?? execution.caller.auth?.sub ?? null,
      errors,
      alert: findings.alert,
    };
    execution.runtime.log(JSON.stringify(line));
  }
}

/** Adds to the line of the flow that is running, if there will be one. */
export function noteInLog(execution: Execution, findings: Findings): void {
  Object.assign(findingsOf.get(execution) ?? {}, findings);
}

/** Such as `a***@example.com`. */
function masked(email: string): string {
  return `${[...email][0]}***${email.slice(email.lastIndexOf("@"))}`;
}
