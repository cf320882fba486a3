import { badInput } from "../../base/engine-error.ts";
import { isObject } from "../../base/is-object.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { prepare } from "../../execute/execute.ts";
import type { HttpRequest } from "../../server/exchange.ts";
import { sentParams } from "../../server/graphql-params.ts";
import { identifyRequest } from "../../server/identify.ts";
import type { Effect } from "./effect.ts";
import { previewDelete } from "./preview-delete.ts";

/** Takes `{ type, keys, force }`, from any caller who could run that delete. It counts towards their rate. */
export async function deletionRoute(request: HttpRequest, runtime: Runtime): Promise<Effect[]> {
  const identity = await identifyRequest(runtime, request);
  const params = sentParams(request, runtime.limits);
  const { type: name, keys, force } = isObject(params) ? params : {};

  // An operation, though an empty one, is what brings the time limit.
  const execution = prepare(runtime, { query: "{ __typename }", ...identity });
  const type = runtime.model.types.get(name as string);
  if (!type?.operations.delete || !execution.caller.may(type, "DELETE") || !Array.isArray(keys))
    throw badInput("Give a `type` whose rows you may delete, and their `keys` as a list.");
  return previewDelete(execution, type, keys, force === true);
}
