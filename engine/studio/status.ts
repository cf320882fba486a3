import { printFault, type Fault } from "../../schema/fault.ts";
import type { Auth } from "../plan/caller.ts";
import type { Api } from "../api/api.ts";
import { describeModel } from "../api/describe-model.ts";
import { toBase64 } from "../base/base64.ts";
import { memoize } from "../base/memoize.ts";
import type { Runtime } from "../execute/context/runtime.ts";

/** What the page needs to know that the API cannot tell it. */
export interface Status {
  /** Changes when the model does, so that the page can follow `--watch`. */
  readonly fingerprint: string;
  readonly fullAccess: boolean;
  readonly readOnly: boolean;
  /** They quote the schema's text, so they are for callers with full access alone. */
  readonly faults: readonly { readonly severity: Fault["severity"]; readonly text: string }[];
}

const fingerprintOf = memoize(async (api: Api): Promise<string> => {
  const description = new TextEncoder().encode(JSON.stringify(describeModel(api)));
  return toBase64(new Uint8Array(await crypto.subtle.digest("SHA-256", description)));
});

export async function statusOf(runtime: Runtime, auth: Auth, faults: readonly Fault[]): Promise<Status> {
  const caller = runtime.callerOf(auth);
  return {
    fingerprint: await fingerprintOf(runtime.apiFor(caller)),
    fullAccess: caller.unrestricted,
    readOnly: runtime.options.readOnly ?? false,
    faults: caller.unrestricted
      ? faults.map((fault) => ({ severity: fault.severity, text: printFault(fault) }))
      : [],
  };
}
