import type { Client as Socket } from "graphql-ws";
import { createContext, useContext } from "react";
import type { Status } from "../../status.ts";
import type { Client } from "./client.ts";
import type { Model } from "./model.ts";

/** One caller's connection to one schema. */
export interface Session {
  readonly client: Client;
  readonly model: Model;
  readonly status: Status;
  readonly socket: Socket;
  /** False while the socket is down. Reads then go over HTTP. */
  readonly connected: boolean;
  /** Counts this page's own writes, after which reads that are not live run again. */
  readonly writes: number;
  readonly noteWrite: () => void;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  return useContext(SessionContext)!;
}
