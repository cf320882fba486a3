import { authenticate } from "../../features/auth/authenticate.ts";
import type { Claims } from "../../plan/caller.ts";
import type { Awaitable } from "../../base/awaitable.ts";
import { prepare, requestFailed, run, type OperationRequest } from "../../execute/execute.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import type { EncodedResult } from "../../base/result.ts";
import { eventStream } from "../event-stream.ts";
import { HttpError, type HttpRequest, type HttpResponse } from "../exchange.ts";
import { graphqlParams, type GraphqlParams } from "../graphql-params.ts";
import { requirePreflight } from "../guards.ts";
import { isMultipart, multipartParams } from "../multipart.ts";
import { openStream } from "../open-stream.ts";
import { recordOperation } from "../record-operation.ts";
import type { Site } from "../site.ts";

const JSON_HEADERS = { "content-type": "application/json; charset=utf-8" };
const GRAPHQL_HEADERS = { "content-type": "application/graphql-response+json; charset=utf-8" };

/** `/graphql`. Where nothing has to wait, as for a query on SQLite, it makes no promise. */
export function graphqlRoute(site: Site, request: HttpRequest): Awaitable<HttpResponse> {
  const started = performance.now();
  if (!isMultipart(request)) return asCaller(site, request, graphqlParams(request), started);
  requirePreflight(request);
  return multipartParams(request, site.runtime.limits).then((params) =>
    asCaller(site, request, params, started),
  );
}

function asCaller(
  site: Site,
  request: HttpRequest,
  params: GraphqlParams,
  started: number,
): Awaitable<HttpResponse> {
  const auth = authenticate(site.runtime, request.header("authorization"));
  if (auth instanceof Promise) return auth.then((claims) => operate(site, request, params, claims, started));
  return operate(site, request, params, auth, started);
}

function operate(
  site: Site,
  request: HttpRequest,
  { query, variables, operationName }: GraphqlParams,
  auth: Claims | null,
  started: number,
): Awaitable<HttpResponse> {
  const wanted: OperationRequest = { query, variables, operationName, auth };
  const accept = request.header("accept")?.toLowerCase() ?? "";
  let execution: OperationExecution;
  try {
    execution = prepare(site.runtime, wanted);
  } catch (error) {
    if (wantsStream(accept, false)) return openStream(site, wanted).then(eventStream);
    const outcome = requestFailed(site.runtime, error);
    recordOperation(site, undefined, auth, started, outcome);
    return answer(accept, outcome);
  }

  const { kind } = execution.operation;
  if (kind === "mutation" && request.method === "GET")
    throw new HttpError(405, "BAD_USER_INPUT", "Send a mutation by POST.", { allow: "POST" });
  if (wantsStream(accept, kind === "subscription")) return openStream(site, wanted).then(eventStream);

  const outcome = run(execution);
  if (!(outcome instanceof Promise)) return recorded(site, execution, started, accept, outcome);
  return outcome.then((settled) => recorded(site, execution, started, accept, settled));
}

/** Some clients accept a stream with every request. They get one only where JSON would not do. */
function wantsStream(accept: string, subscription: boolean): boolean {
  return accept.includes("text/event-stream") && (subscription || !accept.includes("json"));
}

function recorded(
  site: Site,
  { operation, caller }: OperationExecution,
  started: number,
  accept: string,
  outcome: EncodedResult,
): HttpResponse {
  recordOperation(site, operation, caller.auth, started, outcome);
  return answer(accept, outcome);
}

/** Older clients accept only plain JSON, and expect 200 for any well-formed request. */
function answer(accept: string, { body, refused }: EncodedResult): HttpResponse {
  if (!accept.includes("application/graphql-response+json"))
    return { status: 200, headers: JSON_HEADERS, body };
  return { status: refused ? 400 : 200, headers: GRAPHQL_HEADERS, body };
}
