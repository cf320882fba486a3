import type { EngineOptions } from "../base/options.ts";
import type { Auth } from "../plan/caller.ts";
import type { HttpRequest } from "./exchange.ts";

/** Whose share an operation takes: the token's subject, or else the address. */
export function callerIdOf(auth: Auth, address: string): string {
  const sub = auth?.sub;
  return typeof sub === "string" || typeof sub === "number" ? `sub ${sub}` : address;
}

/** Where a request came from. A client can write anything in `X-Forwarded-For`, but the proxy writes its end. */
export function addressOf(request: HttpRequest, { trustProxy }: EngineOptions): string {
  const forwarded = trustProxy ? request.header("x-forwarded-for") : undefined;
  const address = forwarded?.slice(forwarded.lastIndexOf(",") + 1).trim() || request.address || "unknown";
  return networkOf(address);
}

/** Leaves out a port, and the half of an IPv6 address that its owner is free to change. */
export function networkOf(address: string): string {
  if (!address.includes(":")) return address;
  const version4 = /^(?:\[?::ffff:)?(\d+\.\d+\.\d+\.\d+)\]?(?::\d+)?$/i.exec(address);
  if (version4) return version4[1]!;

  const [head = [], tail = []] = address
    .replace(/^\[|\].*$/g, "")
    .split("::")
    .map((half) => half.split(":").filter(Boolean));
  const zeros = Array<string>(Math.max(8 - head.length - tail.length, 0)).fill("0");
  const groups = [...head, ...zeros, ...tail].slice(0, 4);
  return `${groups.map((group) => parseInt(group, 16).toString(16)).join(":")}::/64`;
}
