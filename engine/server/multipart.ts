import { SpooledBytes } from "../../schema/scalars/file.ts";
import type { Upload } from "../execute/write/stored-file.ts";
import { isObject } from "../base/is-object.ts";
import { limitExceeded, type Limits } from "../base/limits.ts";
import { checkValueCount } from "./count-values.ts";
import type { HttpRequest } from "./exchange.ts";
import { checkedParams, malformed, parseJson, type GraphqlParams } from "./graphql-params.ts";

type Holder = Record<string, unknown>;

export const MULTIPART = /^multipart\/form-data\s*;/i;

const decoder = new TextDecoder();

export function isMultipart(request: HttpRequest): boolean {
  return request.method === "POST" && MULTIPART.test(request.header("content-type") ?? "");
}

export function invalidForm(): Error {
  return malformed("The body is not valid multipart/form-data.");
}

/** The parameters of a GraphQL multipart request, with each file in the variables that its `map` names. */
export async function multipartParams(request: HttpRequest, limits: Limits): Promise<GraphqlParams> {
  const headers = { "content-type": request.header("content-type")! };
  const form = await new Response(request.body() as BodyInit, { headers }).formData().catch(() => {
    throw invalidForm();
  });

  const params = checkedParams(await jsonPart(request, form, "operations", limits));
  const map = await jsonPart(request, form, "map", limits);
  if (!isObject(map)) throw malformed('`map` must be an object, such as {"0":["variables.file"]}.');

  let size = 0;
  for (const [part, paths] of Object.entries(map)) {
    const file = form.get(part);
    if (file === null || typeof file === "string")
      throw malformed(`\`map\` names the file "${part}", but the request has no such part with a filename.`);
    if (!Array.isArray(paths)) throw malformed(`\`map\` must give the file "${part}" a list of paths.`);

    const data = await contentOf(request, file);
    // One file may be named many times, and is stored as many.
    size += data.length * paths.length;
    if (size > limits.maxBody) throw limitExceeded(limits, "maxBody");
    const upload: Upload = {
      name: file.name,
      contentType: file.type || "application/octet-stream",
      data,
    };
    for (const path of paths) place(params, String(path), upload);
  }
  return params;
}

async function contentOf({ contents }: HttpRequest, part: File | string): Promise<Uint8Array | SpooledBytes> {
  const bytes = new Uint8Array(await new Response(part).arrayBuffer());
  return contents ? contents[Number(decoder.decode(bytes))]! : bytes;
}

async function jsonPart(
  request: HttpRequest,
  form: FormData,
  name: string,
  limits: Limits,
): Promise<unknown> {
  const part = form.get(name);
  if (part === null) throw malformed(`An upload needs a part named \`${name}\`.`);
  const content = await contentOf(request, part);
  const json = decoder.decode(content instanceof SpooledBytes ? content.read() : content);
  checkValueCount(json, limits);
  return parseJson(json, `\`${name}\``);
}

/** Only a null that the request itself holds is replaced, so no path can reach a prototype. */
function place({ variables }: GraphqlParams, path: string, upload: Upload): void {
  const [root, ...steps] = path.split(".");
  const last = steps.pop() ?? "";
  const holder = steps.reduce(own, root === "variables" ? variables : undefined);
  if (own(holder, last) !== null)
    throw malformed(`\`map\` has the path "${path}", which must lead to a null within \`variables\`.`);
  (holder as Holder)[last] = upload;
}

function own(holder: unknown, key: string): unknown {
  const holds = typeof holder === "object" && holder !== null && Object.hasOwn(holder, key);
  return holds ? (holder as Holder)[key] : undefined;
}
