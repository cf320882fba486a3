import type { FlowName } from "../../api/account-fields.ts";
import type { Entries } from "../../base/is-object.ts";
import type { AccountService } from "../../execute/context/account-service.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { authenticateLogin, renewClaims, watchClaims } from "./callers.ts";
import { beforeChange, sweep } from "./clean-up.ts";
import { logFlow } from "./flow-log.ts";
import { FLOWS } from "./flows.ts";
import { cookieSetterOf } from "./hand-over.ts";
import type { QueuedMail } from "./mail/queue-mail.ts";
import { sendAccountMail } from "./mail/send-account-mail.ts";
import { prepareTables } from "./state.ts";
import { missingTables } from "./tables.ts";

const SERVICE: AccountService = {
  answer(name, execution, args) {
    const isLogged = execution.runtime.options.log && execution.operation.kind === "mutation";
    const run = (): Promise<unknown> => runFlow(name, execution, args);
    return isLogged ? logFlow(execution, name, args, run) : run();
  },
  authenticate: authenticateLogin,
  renew: renewClaims,
  watch: watchClaims,
  beforeChange,
  sendMail: (runtime, args, job) => sendAccountMail(runtime, args as QueuedMail, job),
};

/** Readies a runtime whose schema has `@accounts`. A read-only database without their tables has no logins to look up. */
export async function addAccounts(runtime: Runtime): Promise<void> {
  await prepareTables(runtime);
  if (runtime.options.readOnly && (await missingTables(runtime.store, runtime)).length > 0) return;
  runtime.accounts = SERVICE;
}

async function runFlow(name: FlowName, execution: OperationExecution, args: Entries): Promise<unknown> {
  // Refused now, before an account is made or a code is used up.
  if (args.cookie === true) cookieSetterOf(execution);
  if (!execution.runtime.options.readOnly) await sweep(execution.runtime);
  return FLOWS[name](execution, args);
}
