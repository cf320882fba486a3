import { useEffect, useState } from "react";
import { applyPatch, type Difference } from "./apply-patch.ts";
import { requestOf, type Call } from "./call.ts";
import type { Answer, ApiError } from "./client.ts";
import { useSession } from "./session.ts";

export interface Reading<Value> {
  /** While a changed call is loading, still that of the one before, so that nothing flickers. */
  readonly value: Value | null | undefined;
  readonly errors: readonly ApiError[] | undefined;
  readonly loading: boolean;
}

/** Runs a call. A `live` one stays current, by a live query where the API has one. */
export function useRead<Value>(call: Call | undefined, mode: "live" | "once"): Reading<Value> {
  const { client, socket, connected, writes } = useSession();
  const subscribed = mode === "live" && connected && call?.root.live === true;
  const request = call && JSON.stringify(requestOf(subscribed ? "subscription" : "query", call));
  const [state, setState] = useState<{ request: string; answer: Answer<{ result: Value }> }>();
  const rerunAfter = mode === "live" && !subscribed ? writes : 0;

  useEffect(() => {
    if (!request) return undefined;
    let wanted = true;
    const show = (answer: Answer<unknown>): void => {
      if (wanted) setState({ request, answer: answer as Answer<{ result: Value }> });
    };
    const payload = JSON.parse(request) as { query: string };

    let latest: Answer<unknown> = {};
    const unsubscribe = subscribed
      ? socket.subscribe(
          { ...payload, extensions: { patch: true } },
          {
            next(message) {
              const { patch } = message as { patch?: Difference[] };
              show((latest = patch ? applyPatch(latest, patch) : (message as Answer<unknown>)));
            },
            // Anything but a list of errors is the socket closing, after which this runs again over HTTP.
            error: (errors) => Array.isArray(errors) && show({ errors }),
            complete: () => {},
          },
        )
      : void client.send("graphql", payload).then(show);
    return () => {
      wanted = false;
      unsubscribe?.();
    };
  }, [client, socket, request, subscribed, rerunAfter]);

  const current = state?.request === request;
  return {
    value: request ? state?.answer.data?.result : undefined,
    errors: current ? state?.answer.errors : undefined,
    loading: request !== undefined && !current,
  };
}
