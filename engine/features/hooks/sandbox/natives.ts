import { toBase64 } from "../../../base/base64.ts";
import type { Body } from "../../outbound/body.ts";
import { GLOBALS } from "./globals.ts";

const URL_PARTS = [
  "href",
  "protocol",
  "username",
  "password",
  "host",
  "hostname",
  "port",
  "pathname",
  "search",
  "hash",
] as const;
const MAX_RANDOM_BYTES = 65_536;

/** Its arguments come from the sandbox as JSON, with at most one run of bytes. It gives JSON or bytes. */
type Native = (values: [string, string, string], bytes: Uint8Array, bodies: Bodies) => unknown;

/** What the running hook may fetch into its memory: its route's body, and that of the last answer to it. */
export interface Bodies {
  readonly request?: Body | undefined;
  readonly answer?: Body | undefined;
}

function urlParts(url: URL): object {
  return Object.fromEntries([...URL_PARTS, "origin" as const].map((part) => [part, url[part]]));
}

/** The functions that the sandbox's globals borrow from the host, which has them right and fast. */
const NATIVES: Record<string, Native> = {
  source: ([name]) => GLOBALS.get(name),
  encode: ([text]) => new TextEncoder().encode(text),
  encoding: ([label]) => new TextDecoder(label).encoding,
  decode: ([label, fatal, ignoreBOM], bytes) =>
    new TextDecoder(label, { fatal: Boolean(fatal), ignoreBOM: Boolean(ignoreBOM) }).decode(bytes),
  toBase64: (_, bytes) => toBase64(bytes),
  requestText: (_, __, { request }) => request?.text(),
  requestBytes: (_, __, { request }) => request?.bytes,
  answerBytes: (_, __, { answer }) => answer?.bytes,
  atob: ([text]) => atob(text),
  btoa: ([text]) => btoa(text),
  random: ([count]) => crypto.getRandomValues(new Uint8Array(Math.min(Number(count), MAX_RANDOM_BYTES))),
  parseUrl: ([text, base]) => urlParts(new URL(text, base ?? undefined)),
  changeUrl([href, name, value]) {
    const url = new URL(href);
    url[URL_PARTS.find((part) => part === name)!] = value;
    return urlParts(url);
  },
  parseQuery: ([text]) => [...new URLSearchParams(text)],
  printQuery: ([pairs]) => String(new URLSearchParams(pairs)),
};

/** Gives bytes, or the JSON of `{ value }` or `{ error }`. */
export function callNative(text: string, bytes: Uint8Array, bodies: Bodies): string | ArrayBuffer {
  try {
    const [name, ...values] = JSON.parse(text) as [string, string, string, string];
    const value = Object.hasOwn(NATIVES, name) ? NATIVES[name]!(values, bytes, bodies) : undefined;
    return value instanceof Uint8Array ? new Uint8Array(value).buffer : JSON.stringify({ value });
  } catch (error) {
    return JSON.stringify({ error: (error as Error).message });
  }
}
