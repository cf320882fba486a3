import { isObject } from "../base/is-object.ts";
import type { Limits } from "../base/limits.ts";
import type { OperationRequest } from "../execute/execute.ts";
import { checkValueCount } from "./count-values.ts";
import { HttpError, type HttpRequest } from "./exchange.ts";
import { parseExactJson } from "../../schema/scalars/long-number.ts";

export type GraphqlParams = Omit<OperationRequest, "auth" | "callerId"> & {
  /** Empty where the operation is named by its id or its hash. */
  readonly query: string;
  readonly documentId?: string | undefined;
};

const JSON_IN_UTF8 = /^application\/json\s*(;\s*charset="?utf-?8"?\s*)?$/i;
const decoder = new TextDecoder();

/** The parameters of a request, as the GraphQL over HTTP spec has them. */
export function graphqlParams(request: HttpRequest, limits: Limits): GraphqlParams {
  return checkedParams(sentParams(request, limits));
}

/** The same before they are checked. A batch is an array of them. */
export function sentParams(request: HttpRequest, limits: Limits): unknown {
  if (request.method === "GET") return paramsInUrl(request.url);
  if (request.method !== "POST")
    throw new HttpError(405, "BAD_USER_INPUT", "Use GET or POST.", { allow: "GET, POST" });
  // A page on any site may send the other content types without asking first.
  const type = request.header("content-type") ?? "";
  if (type !== "application/json" && !JSON_IN_UTF8.test(type))
    throw new HttpError(415, "BAD_USER_INPUT", "Send the request with Content-Type: application/json.");
  const json = decoder.decode(request.body());
  checkValueCount(json, limits);
  return parseJson(json, "The body");
}

export function checkedParams(params: unknown): GraphqlParams {
  if (!isObject(params)) throw malformed("The body must be one JSON object with a `query`.");
  const { query, operationName, variables, extensions } = params;
  if (typeof (operationName ?? "") !== "string") throw malformed("`operationName` must be text.");
  if (!isOptionalObject(variables)) throw malformed("`variables` must be an object.");
  if (!isOptionalObject(extensions)) throw malformed("`extensions` must be an object.");
  if (query && typeof query === "string")
    return (params.documentId === undefined ? params : { ...params, documentId: undefined }) as GraphqlParams;

  // Relay's guide calls the id `doc_id`, and other clients `id`.
  const id = params.documentId ?? params.doc_id ?? params.id;
  const documentId = typeof id === "string" ? id : undefined;
  const isNamed = documentId !== undefined || (isObject(extensions) && Boolean(extensions.persistedQuery));
  if (query !== "" && !(isNamed && (query ?? null) === null))
    throw malformed("`query` must be the text of a GraphQL document.");
  return { ...params, query: "", documentId };
}

function paramsInUrl(url: string): unknown {
  const search = new URLSearchParams(/\?.*/s.exec(url)?.[0]);
  const object = (name: string): unknown =>
    search.get(name) ? parseJson(search.get(name)!, `\`${name}\``) : undefined;
  return {
    ...Object.fromEntries(search),
    variables: object("variables"),
    extensions: object("extensions"),
  };
}

export function parseJson(text: string, what: string): unknown {
  try {
    return parseExactJson(text);
  } catch {
    throw malformed(`${what} is not valid JSON.`);
  }
}

export function malformed(message: string): HttpError {
  return new HttpError(400, "BAD_USER_INPUT", message);
}

function isOptionalObject(value: unknown): boolean {
  return value === undefined || value === null || isObject(value);
}
