import type { FlowName } from "../../api/account-fields.ts";
import type { Entries } from "../../base/is-object.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import { changePassword, logIn, logOut, refreshLogin } from "./login-flows.ts";
import { MAIL_FLOWS } from "./mail/mail-flows.ts";
import * as passkeyFlows from "./passkeys/passkey-flows.ts";
import * as providerFlows from "./providers/provider-flows.ts";
import { signUp } from "./sign-up.ts";

/** Answers a root field. It runs outside any transaction, and starts its own by `write`. */
export type Flow = (execution: OperationExecution, args: Entries) => Promise<unknown>;

export const FLOWS: Record<FlowName, Flow> = {
  signUp,
  logIn,
  refreshLogin,
  logOut,
  changePassword,
  ...MAIL_FLOWS,
  ...providerFlows,
  ...passkeyFlows,
};
