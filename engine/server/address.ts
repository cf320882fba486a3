import { EngineError } from "../base/engine-error.ts";

export interface Address {
  readonly host: string;
  readonly port: number;
  readonly tls?: Tls | undefined;
}

/** A certificate chain and its key, in PEM. */
export interface Tls {
  readonly cert: string;
  readonly key: string;
}

const LOOPBACK = /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|[0:]*:0*1)$/i;

const CAUSES: Record<string, string> = {
  EADDRINUSE: "the port is in use. Stop the program that has it, or choose another with --port",
  EACCES: "permission is denied. Choose a port above 1023 with --port",
  EADDRNOTAVAIL: "this machine has no such address. Check --host",
  ENOTFOUND: "there is no such host. Check --host",
  EAI_AGAIN: "the host's name could not be looked up. Check --host",
};

/** Whether only this machine can reach the host. A name that might resolve to anything does not count. */
export function isLoopback(host: string): boolean {
  return LOOPBACK.test(host);
}

/** An IPv6 address may be given in brackets, as a URL has it. */
export function hostOf({ host = "127.0.0.1" }: { host?: string | undefined }): string {
  return host.replace(/^\[(.*)\]$/, "$1");
}

export function urlOf(address: Address): string {
  return `${address.tls ? "https" : "http"}://${authorityOf(address)}/graphql`;
}

export function listenFailure(error: unknown, address: Address): unknown {
  const cause = CAUSES[(error as { code?: string }).code ?? ""];
  return cause
    ? new EngineError("UNAVAILABLE", `Cannot listen on ${authorityOf(address)}: ${cause}.`)
    : error;
}

function authorityOf({ host, port }: Address): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}
