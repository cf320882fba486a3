import { createClient, type Client as Socket } from "graphql-ws";
import { useEffect, useMemo, useReducer, useState } from "react";
import type { Status } from "../../status.ts";
import type { Client } from "./client.ts";
import { loadModel } from "./load-model.ts";
import type { Model } from "./model.ts";
import { serverUrl } from "./server-url.ts";
import type { Session } from "./session.ts";

const POLL_MS = 2000;

interface Loaded {
  readonly client: Client;
  readonly status: Status;
  readonly model: Model;
}

/** Connects as a client's caller, and follows the server through reloads of its schema and through restarts. */
export function useConnection(client: Client): {
  session?: Session | undefined;
  problem?: string | undefined;
} {
  const { loaded, problem } = useLoaded(client);
  const { socket, connected } = useSocket(loaded?.client, loaded?.model);
  const [writes, noteWrite] = useReducer((count: number) => count + 1, 0);

  const session = useMemo(
    () => loaded && socket && { ...loaded, socket, connected, writes, noteWrite },
    [loaded, socket, connected, writes],
  );
  return { session, problem };
}

function useLoaded(client: Client): { loaded: Loaded | undefined; problem: string | undefined } {
  const [loaded, setLoaded] = useState<Loaded>();
  const [failure, setFailure] = useState<{ client: Client; message: string }>();

  useEffect(() => {
    let last: Loaded | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let stopped = false;

    async function check(): Promise<void> {
      const status = await client.demand<Status>("studio/status");
      if (JSON.stringify(status) === JSON.stringify(last?.status)) return;
      const model = last?.status.fingerprint === status.fingerprint ? last.model : await loadModel(client);
      last = { client, status, model };
    }

    async function poll(): Promise<void> {
      const message =
        last && document.hidden ? undefined : await check().catch((error: Error) => error.message);
      if (stopped) return;
      setLoaded(last);
      setFailure(message ? { client, message } : undefined);
      timer = setTimeout(poll, POLL_MS);
    }

    void poll();
    return () => {
      stopped = true;
      clearTimeout(timer);
    };
  }, [client]);

  // Nothing that one caller was shown stays on the page for the next.
  return {
    loaded: loaded?.client === client ? loaded : undefined,
    problem: failure?.client === client ? failure.message : undefined,
  };
}

/** A new model gets a new socket, so that no subscription outlives the schema it was written for. */
function useSocket(
  client: Client | undefined,
  model: Model | undefined,
): { socket?: Socket | undefined; connected: boolean } {
  const [connected, setConnected] = useState(true);
  const socket = useMemo(
    () =>
      client &&
      model &&
      createClient({
        url: serverUrl("graphql").replace(/^http/, "ws"),
        async connectionParams() {
          await client.renew();
          return client.headers;
        },
        lazy: false,
        retryAttempts: Infinity,
        shouldRetry: () => true,
        retryWait: () => new Promise((resolve) => setTimeout(resolve, POLL_MS)),
        // `connected` already tells the page.
        onNonLazyError: () => {},
      }),
    [client, model],
  );

  useEffect(() => {
    if (!socket) return undefined;
    setConnected(true);
    const stops = [
      socket.on("connected", () => setConnected(true)),
      socket.on("closed", () => setConnected(false)),
    ];
    return () => {
      for (const stop of stops) stop();
      Promise.resolve(socket.dispose()).catch(() => {});
    };
  }, [socket]);

  return { socket, connected };
}
