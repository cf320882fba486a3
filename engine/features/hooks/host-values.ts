import { SpooledBytes } from "../../../schema/scalars/file.ts";
import type { Fetched } from "../outbound/fetch.ts";
import type { Body } from "../outbound/body.ts";
import { FAIL_USAGE, Thrown } from "./runner.ts";

// What the host program's own functions are given and give, where the sandbox has counterparts of its own.

/** What `ctx.fail` throws. */
class Intended extends Error {}

export function fail(code: unknown, message: unknown = code, extensions: unknown = {}): never {
  if (typeof code !== "string" || !code || typeof message !== "string" || typeof extensions !== "object")
    throw new TypeError(FAIL_USAGE);
  throw Object.assign(new Intended(message), { code, extensions });
}

export function thrown(error: unknown): Thrown {
  const { message, stack, code, extensions } = Object(error) as Record<string, unknown>;
  return new Thrown({
    message: typeof message === "string" ? message : shown(error),
    stack: String(stack ?? ""),
    intended: error instanceof Intended,
    ...asJson({ code, extensions }),
  });
}

function asJson(parts: object): object {
  try {
    return JSON.parse(JSON.stringify(parts)) as object;
  } catch {
    return {};
  }
}

export function shown(value: unknown): string {
  if (typeof value !== "object" || value instanceof Error) return String(value);
  try {
    return JSON.stringify(value);
  } catch {
    return Object.prototype.toString.call(value);
  }
}

/** A promise that knows whether anyone has asked how it ends. `await` calls the `then` of a subclass. */
export class Watched<T> extends Promise<T> {
  observed = false;

  override then<A = T, B = never>(
    fulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    rejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.observed = true;
    return super.then(fulfilled, rejected);
  }
}

/** A server may send a status line that the constructor refuses, such as one of 999, so that is set afterwards. */
export function responseOf({ body, headers, ...rest }: Fetched): Response {
  const init = { headers, status: Math.min(rest.status, 599) };
  const response = new Response(body.bytes.length > 0 ? (body.bytes as BodyInit) : null, init);
  for (const [name, value] of Object.entries(rest)) Object.defineProperty(response, name, { value });
  return response;
}

export function requestOf(request: unknown): object {
  const { body, ...rest } = request as { body: Body };
  return { ...rest, body: body.text(), bytes: body.bytes };
}

/** A hook may change what it is given, and the original may belong to a cached plan or a cached token. */
export function copied(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copied);
  if (value instanceof SpooledBytes) return value.read();
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, copied(inner)]));
}
