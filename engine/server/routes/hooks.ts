import { EngineError } from "../../base/engine-error.ts";
import { isObject } from "../../base/is-object.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { beginEffects } from "../../execute/execute.ts";
import { ENGINE_PATHS, type HookRoute } from "../../plan/hooks.ts";
import { addressOf, callerIdOf } from "../caller-id.ts";
import { HttpError, JSON_TYPE, pathOf, type HttpRequest, type HttpResponse } from "../exchange.ts";
import { identifyRequest, type Identity } from "../identify.ts";

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t -~\x80-\xff]*$/;
/** The server sets these, from the body that it really sends. */
const FRAMING = ["content-length", "transfer-encoding", "connection"];
const WITHOUT_BODY = [204, 205, 304];

/** The routes of the hooks that have this path, whatever their method. */
export function hookRoutesAt({ hooks }: Runtime, path: string): readonly HookRoute[] {
  if (!hooks?.routes.length || ENGINE_PATHS.test(path)) return [];
  return hooks.routes.filter((route) => route.match(path));
}

/** Undefined where the hooks have no route for the request. */
export function hookRoute(runtime: Runtime, request: HttpRequest): Promise<HttpResponse> | undefined {
  if (!runtime.hooks) return undefined;
  const routes = hookRoutesAt(runtime, pathOf(request));
  const method = request.method === "HEAD" ? "GET" : request.method;
  const route = routes.find((each) => each.method === method);
  if (route) return answer(runtime, route, request);
  // A page of the front end may have the path that its form is posted to.
  if (routes.length === 0 || method === "GET") return undefined;
  const allow = [...new Set(routes.map((each) => each.method))].join(", ");
  throw new HttpError(405, "BAD_USER_INPUT", `Use ${allow}.`, { allow });
}

async function answer(runtime: Runtime, route: HookRoute, request: HttpRequest): Promise<HttpResponse> {
  const { method, url } = request;
  const path = pathOf(request);
  const { auth, callerId } = await callerOf(runtime, request);
  const query = Object.fromEntries(new URLSearchParams(url.slice(path.length)));
  const given = { method, url, path, params: route.match(path)!, query, headers: request.headers?.() ?? {} };
  const result = await route.run(
    { ...given, body: request.body() },
    beginEffects(runtime, auth, callerId).scope,
  );
  try {
    return responseOf(result ?? {});
  } catch (error) {
    const message = `The route ${route.name} ${(error as Error).message}`;
    runtime.log(message);
    throw new EngineError("HOOK_FAILED", message);
  }
}

/** A webhook's `Authorization` is often no token of ours. It is then the route's to judge. */
async function callerOf(runtime: Runtime, request: HttpRequest): Promise<Identity> {
  try {
    return await identifyRequest(runtime, request);
  } catch (error) {
    if (!(error instanceof EngineError && error.code === "UNAUTHENTICATED")) throw error;
    return { auth: null, callerId: callerIdOf(null, addressOf(request, runtime.options)) };
  }
}

function responseOf(result: unknown): HttpResponse {
  const {
    status: wanted,
    headers: given = {},
    body: content,
    ...rest
  } = isObject(result) ? result : { result };
  if (Object.keys(rest).length > 0 || !isObject(given))
    throw new Error("must return { status, headers, body }.");
  const [type, body] = encoded(content);
  const status = wanted ?? (body === undefined ? 204 : 200);
  if (typeof status !== "number" || !Number.isInteger(status) || status < 200 || status > 599)
    throw new Error("must give a status from 200 to 599.");

  const headers: Record<string, string> = {
    "x-content-type-options": "nosniff",
    ...(type && { "content-type": type }),
  };
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || FRAMING.includes(name.toLowerCase())) continue;
    if (!HEADER_NAME.test(name) || typeof value === "object" || !HEADER_VALUE.test(String(value)))
      throw new Error(
        `gave a header that is not valid: ${JSON.stringify(name)}. Its value is one line of Latin-1 text.`,
      );
    headers[name.toLowerCase()] = String(value);
  }
  return { status, headers, body: WITHOUT_BODY.includes(status) ? undefined : body };
}

function encoded(body: unknown): [type?: string, body?: string | Uint8Array] {
  if (body === undefined || body === null) return [];
  if (typeof body === "string") return ["text/plain; charset=utf-8", body];
  if (body instanceof Uint8Array) return ["application/octet-stream", body];
  if (body instanceof ArrayBuffer) return encoded(new Uint8Array(body));
  return [JSON_TYPE, JSON.stringify(body)];
}
