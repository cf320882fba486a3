import { getOperationAST, parse, visit } from "graphql";
import { routePattern } from "../../features/hooks/route-pattern.ts";
import { ENGINE_PATHS } from "../../plan/hooks.ts";
import type { Start } from "../port/channel.ts";
import type { SentRequest } from "../port/fetch-parts.ts";

/** The hooks that can write without a mutation. */
export interface Writers {
  /** The fields of `Query` that have `@action`. */
  readonly actions: readonly string[];
  /** Such as `GET /visit/:page`. */
  readonly routes: readonly string[];
}

interface Params {
  readonly query?: unknown;
  readonly operationName?: string | undefined;
}

/** Whether running a request twice might store something twice. Where that cannot be told, it might. */
export function mayWrite(start: Start, writers: Writers): boolean {
  try {
    if (start.sdlite === "fetch") return fetchMayWrite(start.request, writers);
    const { operation, options } = start.request;
    return operationMayWrite({ query: operation, operationName: options?.operationName }, writers);
  } catch {
    return true;
  }
}

function fetchMayWrite({ method, url, body }: SentRequest, writers: Writers): boolean {
  const { pathname, searchParams } = new URL(url);
  if (!ENGINE_PATHS.test(pathname) && writers.routes.some((route) => routePattern(route).match(pathname)))
    return true;
  if (method !== "GET" && method !== "HEAD")
    return operationMayWrite(JSON.parse(new TextDecoder().decode(body)) as Params, writers);

  if (searchParams.get("query")) return operationMayWrite(Object.fromEntries(searchParams), writers);
  // A GET runs no mutation, but a query that it names by a hash may hold an action.
  const namesQuery = pathname === "/graphql" || searchParams.has("extensions");
  return namesQuery && writers.actions.length > 0;
}

function operationMayWrite({ query, operationName }: Params, { actions }: Writers): boolean {
  const document = parse(query as string);
  const kind = getOperationAST(document, operationName)?.operation;
  if (kind === "subscription") return false;
  let hasAction = false;
  visit(document, { Field: ({ name }) => void (hasAction ||= actions.includes(name.value)) });
  return kind !== "query" || hasAction;
}
