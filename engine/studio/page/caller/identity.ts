import { useSyncExternalStore } from "react";
import { actingToken, type Target } from "../../../base/acting-token.ts";
import { Client } from "../api/client.ts";
import { refreshed, type Login } from "./login.ts";

// It lasts as long as its tab, so two tabs can be two callers.
const TOKEN = "sdlite:token";
const REST = "sdlite:identity";

/** Who the page calls as. With no token, that is the holder of the site's login cookie, or nobody. */
export interface Identity {
  readonly token: string;
  /** Set where the token came from signing in. */
  readonly login?: Login | undefined;
  readonly acting?: { readonly target: Target; readonly name: string; readonly from: string } | undefined;
}

interface State extends Identity {
  /** Stays the same when a login's token is refreshed, so that the page does not start again. */
  readonly client: Client;
  /** Counts the changes of caller. */
  readonly serial: number;
}

const listeners = new Set<() => void>();
let state = stateOf(stored(), 0);
let renewing: Promise<void> | undefined;

export function useIdentity(): State {
  return useSyncExternalStore(subscribe, () => state);
}

export function becomeCaller(identity: Identity): void {
  publish(stateOf(identity, state.serial + 1));
}

/** Changes whom the admin acts as, and keeps who they are. */
export function setActing(acting: Identity["acting"]): void {
  becomeCaller({ token: state.token, login: state.login, acting });
}

/** A client of the page's own caller, or of one whom they might act as. */
export async function clientFor(target?: Target): Promise<Client> {
  await renew();
  return new Client(target ? actingToken(target, state.token) : state.token);
}

function stored(): Identity {
  const rest = JSON.parse(sessionStorage.getItem(REST) ?? "{}") as Omit<Identity, "token">;
  return { ...rest, token: sessionStorage.getItem(TOKEN) ?? "" };
}

function stateOf(identity: Identity, serial: number): State {
  return { ...identity, client: new Client(sentToken(identity), renew), serial };
}

function sentToken({ token, acting }: Identity): string {
  return acting ? actingToken(acting.target, token) : token;
}

/** A refresh token serves once, so all requests wait for the same refresh. */
function renew(refused = false): Promise<void> | undefined {
  const { login, acting } = state;
  // While acting, a refusal may be of the other account, which no refresh would mend.
  if (!login || (Date.now() < login.renewAt && (!refused || acting))) return undefined;
  renewing ??= refreshed(login)
    .then((next) => {
      if (state.login !== login || next === "unreachable") return;
      if (next === "ended") return becomeCaller({ token: "" });
      state.client.carry(sentToken({ ...state, ...next }));
      publish({ ...state, ...next });
    })
    .finally(() => (renewing = undefined));
  return renewing;
}

function publish(next: State): void {
  const { token, login, acting } = (state = next);
  sessionStorage.setItem(TOKEN, token);
  sessionStorage.setItem(REST, JSON.stringify({ login, acting }));
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}
