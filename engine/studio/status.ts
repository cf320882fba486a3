import { printFault, type Fault } from "../../schema/fault.ts";
import type { Api } from "../api/api.ts";
import { describeModel } from "../api/describe-model.ts";
import { toBase64 } from "../base/base64.ts";
import { memoize } from "../base/memoize.ts";
import { sha256 } from "../base/sha256.ts";
import type { Runtime } from "../execute/context/runtime.ts";
import type { HttpRequest } from "../server/exchange.ts";
import type { StudioContext } from "../server/site.ts";
import { isOperator } from "./console/operator.ts";
import { userTypeOf } from "./console/user-type.ts";

/** What the page needs to know that the API cannot tell it. */
export interface Status {
  /** Changes when the model does, so that the page can follow `--watch`. */
  readonly fingerprint: string;
  readonly fullAccess: boolean;
  readonly readOnly: boolean;
  /** Whether the schema has rules. */
  readonly guarded: boolean;
  readonly admin: boolean;
  /** Whether the caller may use the console. */
  readonly operator: boolean;
  /** Null for an anonymous one. The page cannot read these in a login's token or cookie. */
  readonly caller: { readonly sub?: unknown; readonly email?: unknown; readonly roles?: unknown } | null;
  readonly accounts: AccountNames | null;
  /** The type whose rows are users. For operators alone. */
  readonly userType: string | undefined;
  /** They quote the schema's text, so they are for callers with full access alone. */
  readonly faults: readonly { readonly severity: Fault["severity"]; readonly text: string }[];
}

/** The names that `@accounts` has in this API. A read-only one has no mutations. */
export interface AccountNames {
  readonly logIn: string | undefined;
  readonly refreshLogin: string | undefined;
  readonly logOut: string | undefined;
  /** The type of the argument `email`, as a variable would declare it. */
  readonly emailType: string;
}

const fingerprintOf = memoize(async (api: Api): Promise<string> => {
  return toBase64(await sha256(JSON.stringify(describeModel(api))));
});

export async function statusOf(request: HttpRequest, context: StudioContext): Promise<Status> {
  const { runtime } = context;
  const auth = await context.auth();
  const operator = isOperator(request, context, auth);
  const caller = runtime.callerOf(auth);
  return {
    fingerprint: await fingerprintOf(runtime.apiFor(caller)),
    fullAccess: caller.unrestricted,
    readOnly: runtime.options.readOnly ?? false,
    guarded: runtime.model.guarded,
    admin: caller.isAdmin,
    operator,
    caller: auth ? { sub: auth.sub, email: auth.email, roles: auth.roles } : null,
    accounts: accountNames(runtime),
    userType: operator ? userTypeOf(runtime.model)?.name : undefined,
    faults: caller.unrestricted
      ? context.faults().map((fault) => ({ severity: fault.severity, text: printFault(fault) }))
      : [],
  };
}

function accountNames({ model, api }: Runtime): AccountNames | null {
  if (!model.accounts) return null;
  const nameOf = (flow: string): string | undefined =>
    [...api.roots.mutation].find(([, root]) => root.kind === "account" && root.name === flow)?.[0];
  const logIn = nameOf("logIn");
  const args = logIn ? api.schema.getMutationType()!.getFields()[logIn]!.args : [];
  return {
    logIn,
    emailType: String(args.find(({ name }) => name === "email")?.type),
    refreshLogin: nameOf("refreshLogin"),
    logOut: nameOf("logOut"),
  };
}
