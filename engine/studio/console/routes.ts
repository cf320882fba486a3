import { badInput, EngineError } from "../../base/engine-error.ts";
import { isObject, type Entries } from "../../base/is-object.ts";
import { endLoginsOf } from "../../features/accounts/manage-logins.ts";
import { retryJob } from "../../features/jobs/list-jobs.ts";
import { notFound, type HttpRequest } from "../../server/exchange.ts";
import { sentParams } from "../../server/graphql-params.ts";
import { KEPT } from "../../server/operation-history.ts";
import type { StudioContext } from "../../server/site.ts";
import { accountReport } from "./account-report.ts";
import { backupReport, backUpNow } from "./backup-report.ts";
import { jobReport, mailReport } from "./job-report.ts";
import { isOperator } from "./operator.ts";
import { ruleReport } from "./rule-report.ts";

type Call = (context: StudioContext, params: Entries) => unknown;

/** Each runs for the host program, once its caller is known to be an operator. */
const CALLS: Record<string, Call> = {
  rules: ({ runtime }, { type }) => ruleReport(runtime, text(type, "type")),
  account: ({ runtime }, { key }) => accountReport(runtime, key),
  "end-logins": ({ runtime }, { key, login }) =>
    endLoginsOf(runtime, undefined, key, login === undefined ? undefined : text(login, "login")),
  jobs: ({ runtime }, params) => jobReport(runtime, params),
  mail: ({ runtime }, params) => mailReport(runtime, params),
  async retry({ runtime }, { id }) {
    if (await retryJob(runtime, text(id, "id"))) return true;
    throw new EngineError("NOT_FOUND", "That job is no longer failed or waiting.");
  },
  backups: backupReport,
  "back-up": backUpNow,
  async operations({ pastOperations }, { list }) {
    if (list !== "recent" && list !== "slow" && list !== "failed")
      throw badInput("`list` is recent, slow or failed.");
    return (await pastOperations(list)).sort((a, b) => b.time - a.time).slice(0, KEPT);
  },
};

/** Answers `POST /studio/console/NAME`. Every call passes the one check here. */
export async function consoleRoute(
  name: string,
  request: HttpRequest,
  context: StudioContext,
): Promise<unknown> {
  if (!Object.hasOwn(CALLS, name)) throw notFound();
  if (!isOperator(request, context, await context.auth()))
    throw new EngineError(
      "FORBIDDEN",
      "Only an admin may use the console. Sign in as one, or use an admin's token.",
    );
  const params = sentParams(request, context.runtime.limits);
  if (!isObject(params)) throw badInput("The body must be a JSON object.");
  return CALLS[name]!(context, params);
}

function text(value: unknown, name: string): string {
  if (typeof value === "string" && !value.includes("\0")) return value;
  throw badInput(`\`${name}\` must be text.`);
}
