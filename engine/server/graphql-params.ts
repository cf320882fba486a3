import type { OperationRequest } from "../operation/execute.ts";
import { HttpError, type HttpRequest } from "./exchange.ts";

export type GraphqlParams = Omit<OperationRequest, "auth">;

const JSON_IN_UTF8 = /^application\/json\s*(;\s*charset="?utf-?8"?\s*)?$/i;
const decoder = new TextDecoder();

/** The parameters of a request, as the GraphQL over HTTP spec has them. */
export async function graphqlParams(request: HttpRequest): Promise<GraphqlParams> {
  if (request.method === "GET") {
    const search = new URL(request.url, "http://localhost").searchParams;
    const object = (name: string): unknown =>
      search.get(name) ? parseJson(search.get(name)!, `\`${name}\``) : undefined;
    return checked({
      ...Object.fromEntries(search),
      variables: object("variables"),
      extensions: object("extensions"),
    });
  }
  if (request.method !== "POST")
    throw new HttpError(405, "BAD_USER_INPUT", "Use GET or POST.", { allow: "GET, POST" });
  // A page on any site may send the other content types without asking first.
  if (!JSON_IN_UTF8.test(request.header("content-type") ?? "")) {
    throw new HttpError(415, "BAD_USER_INPUT", "Send the request with Content-Type: application/json.");
  }
  return checked(parseJson(decoder.decode(await request.body()), "The body"));
}

function checked(params: unknown): GraphqlParams {
  if (!isObject(params)) throw malformed("The body must be one JSON object with a `query`.");
  const { query, operationName, variables, extensions } = params;
  if (typeof query !== "string") throw malformed("`query` must be the text of a GraphQL document.");
  if (typeof (operationName ?? "") !== "string") throw malformed("`operationName` must be text.");
  if (!isObject(variables ?? {})) throw malformed("`variables` must be an object.");
  if (!isObject(extensions ?? {})) throw malformed("`extensions` must be an object.");
  return { query, operationName, variables } as GraphqlParams;
}

function parseJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw malformed(`${what} is not valid JSON.`);
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function malformed(message: string): HttpError {
  return new HttpError(400, "BAD_USER_INPUT", message);
}
