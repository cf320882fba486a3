import { EngineError } from "../engine-error.ts";
import { prepare, refusal, run } from "../operation/execute.ts";
import type { Execution } from "../operation/execution.ts";
import type { Outcome } from "../result.ts";
import type { Runtime } from "../runtime.ts";
import { HttpError, type HttpRequest, type HttpResponse } from "./exchange.ts";
import { graphqlParams } from "./graphql-params.ts";
import { admit } from "./guards.ts";

const GRAPHQL_RESPONSE = "application/graphql-response+json";

/** Answers one HTTP request. It knows no socket, and never throws. */
export async function respond(runtime: Runtime, request: HttpRequest): Promise<HttpResponse> {
  let origin: string | undefined;
  let response: HttpResponse;
  try {
    origin = admit(request, runtime.options);
    response = await route(runtime, request);
  } catch (error) {
    response =
      error instanceof HttpError
        ? error.response
        : { ...answer(request, refusal(runtime, error)), status: error instanceof EngineError ? 413 : 500 };
  }
  return origin
    ? { ...response, headers: { ...response.headers, "access-control-allow-origin": origin, vary: "Origin" } }
    : response;
}

async function route(runtime: Runtime, request: HttpRequest): Promise<HttpResponse> {
  if (request.url.split("?", 1)[0] !== "/graphql")
    throw new HttpError(404, "NOT_FOUND", "There is nothing here. The API is at /graphql.");
  if (request.method === "OPTIONS") {
    const allowed = request.header("access-control-request-headers") ?? "";
    return {
      status: 204,
      headers: { "access-control-allow-methods": "GET, POST", "access-control-allow-headers": allowed },
    };
  }

  const params = await graphqlParams(request);
  let execution: Execution;
  try {
    execution = prepare(runtime, { ...params, auth: null });
  } catch (error) {
    return answer(request, refusal(runtime, error));
  }
  if (request.method === "GET" && execution.operation!.kind === "mutation") {
    throw new HttpError(405, "BAD_USER_INPUT", "Send a mutation by POST.", { allow: "POST" });
  }
  return answer(request, await run(execution));
}

/** Older clients accept only plain JSON, and expect 200 for any well-formed request. */
function answer(request: HttpRequest, { body, refused }: Outcome): HttpResponse {
  const modern = request.header("accept")?.includes(GRAPHQL_RESPONSE);
  const type = modern ? `${GRAPHQL_RESPONSE}; charset=utf-8` : "application/json; charset=utf-8";
  return { status: modern && refused ? 400 : 200, headers: { "content-type": type }, body };
}
