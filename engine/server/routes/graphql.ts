import type { Awaitable } from "../../base/awaitable.ts";
import { prepare, requestFailed, run, type OperationRequest } from "../../execute/execute.ts";
import type { OperationExecution } from "../../execute/context/execution.ts";
import type { EncodedResult } from "../../base/result.ts";
import { runBatch } from "../batch.ts";
import { conditional } from "../entity-tag.ts";
import { eventStream } from "../event-stream.ts";
import {
  acceptOf,
  acceptsGraphql,
  GRAPHQL_TYPE,
  JSON_TYPE,
  HttpError,
  type HttpRequest,
  type HttpResponse,
} from "../exchange.ts";
import { checkedParams, sentParams, type GraphqlParams } from "../graphql-params.ts";
import { requirePreflight } from "../guards.ts";
import { identifyRequest, type Identity } from "../identify.ts";
import { isMultipart, multipartParams } from "../multipart.ts";
import { openStream, streamOfOne } from "../open-stream.ts";
import { isPlain, resolveOperation } from "../persisted/resolve-operation.ts";
import { recordOperation } from "../record-operation.ts";
import type { Site } from "../site.ts";

const JSON_HEADERS = { "content-type": JSON_TYPE };
const GRAPHQL_HEADERS = { "content-type": GRAPHQL_TYPE };

/** `/graphql`. Where nothing has to wait, as for a query on SQLite, it makes no promise. */
export function graphqlRoute(site: Site, request: HttpRequest): Awaitable<HttpResponse> {
  const started = performance.now();
  if (isMultipart(request)) requirePreflight(request);
  // The caller comes first, so that nothing is parsed for one who is refused.
  const identity = identifyRequest(site.runtime, request);
  if (identity instanceof Promise) return identity.then((known) => asCaller(site, request, known, started));
  return asCaller(site, request, identity, started);
}

function asCaller(
  site: Site,
  request: HttpRequest,
  identity: Identity,
  started: number,
): Awaitable<HttpResponse> {
  const { limits } = site.runtime;
  if (isMultipart(request))
    return multipartParams(request, limits).then((params) =>
      resolved(site, request, params, identity, started),
    );

  const sent = sentParams(request, limits);
  if (Array.isArray(sent))
    return runBatch(site, sent, identity).then((body) => ({ status: 200, headers: JSON_HEADERS, body }));
  const params = checkedParams(sent);
  return (isPlain(site, params) ? operate : resolved)(site, request, params, identity, started);
}

async function resolved(
  site: Site,
  request: HttpRequest,
  params: GraphqlParams,
  identity: Identity,
  started: number,
): Promise<HttpResponse> {
  let query: string;
  try {
    query = await resolveOperation(site, params);
  } catch (error) {
    const outcome = requestFailed(site.runtime, error);
    recordOperation(site, undefined, identity.auth, started, outcome);
    const accept = acceptOf(request);
    if (wantsStream(accept, false)) return eventStream(streamOfOne(outcome));
    // Some clients send the text only after a 200, and no cache may keep that answer.
    const isUnknown = outcome.errors![0]!.extensions.code === "PERSISTED_QUERY_NOT_FOUND";
    const response = answer(isUnknown ? "" : accept, outcome);
    return { ...response, headers: { ...response.headers, "cache-control": "no-store" } };
  }
  return operate(site, request, { ...params, query }, identity, started);
}

function operate(
  site: Site,
  request: HttpRequest,
  { query, variables, operationName, extensions }: GraphqlParams,
  { auth, callerId, source }: Identity,
  started: number,
): Awaitable<HttpResponse> {
  const wanted: OperationRequest = { query, variables, operationName, extensions, auth, callerId, source };
  const accept = acceptOf(request);
  let execution: OperationExecution;
  try {
    execution = prepare(site.runtime, wanted);
  } catch (error) {
    if (wantsStream(accept, false)) return openStream(site, wanted).then(eventStream);
    const outcome = requestFailed(site.runtime, error);
    recordOperation(site, undefined, auth, started, outcome, wanted);
    return answer(accept, outcome);
  }

  const { kind } = execution.operation;
  if (kind === "mutation" && request.method === "GET")
    throw new HttpError(405, "BAD_USER_INPUT", "Send a mutation by POST.", { allow: "POST" });
  if (wantsStream(accept, kind === "subscription")) return openStream(site, wanted).then(eventStream);

  const outcome = run(execution);
  if (!(outcome instanceof Promise)) return recorded(site, request, execution, started, accept, outcome);
  return outcome.then((settled) => recorded(site, request, execution, started, accept, settled));
}

/** Some clients accept a stream with every request. They get one only where JSON would not do. */
function wantsStream(accept: string, subscription: boolean): boolean {
  return accept.includes("text/event-stream") && (subscription || !accept.includes("json"));
}

function recorded(
  site: Site,
  request: HttpRequest,
  { operation, caller }: OperationExecution,
  started: number,
  accept: string,
  outcome: EncodedResult,
): HttpResponse {
  recordOperation(site, operation, caller.auth, started, outcome);
  return conditional(request, outcome, answer(accept, outcome));
}

/** Older clients accept only plain JSON, and expect 200 for any well-formed request. */
function answer(accept: string, { body, refused }: EncodedResult): HttpResponse {
  if (!acceptsGraphql(accept)) return { status: 200, headers: JSON_HEADERS, body };
  return { status: refused ? 400 : 200, headers: GRAPHQL_HEADERS, body };
}
