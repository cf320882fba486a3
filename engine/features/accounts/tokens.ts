import { EngineError } from "../../base/engine-error.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import { newSecret, urlSafe } from "./secrets.ts";
import { storedKey } from "./state.ts";

const HEADER = { alg: "HS256", typ: "JWT", kid: "sdlite-login" };
const encoder = new TextEncoder();

/** How the engine's own tokens start. The header is signed, so none can be made to pass for an outside token. */
const TOKEN_START = `${urlSafe(encoder.encode(JSON.stringify(HEADER)))}.`;

export interface TokenPayload {
  readonly sub: string;
  /** Shows that its holder was given the login, whose id is its hash. */
  readonly proof: string;
  readonly iat: number;
  readonly exp: number;
}

/** Undefined unless the header holds what claims to be the token of a login. */
export function loginTokenIn(authorization: string): string | undefined {
  const token = /^\s*Bearer\s+(\S+)\s*$/i.exec(authorization)?.[1];
  return token?.startsWith(TOKEN_START) ? token : undefined;
}

export async function signLoginToken(runtime: Runtime, payload: TokenPayload): Promise<string> {
  const { SignJWT } = await import("jose");
  // The id tells apart two tokens that are made in one second. It is short, since each request is looked up by its token.
  return new SignJWT({ ...payload, jti: newSecret().slice(0, 8) })
    .setProtectedHeader(HEADER)
    .sign(await keyOf(runtime));
}

/** Judges the signature alone. */
export async function readLoginToken(runtime: Runtime, token: string): Promise<TokenPayload> {
  const [{ compactVerify }, key] = await Promise.all([import("jose"), keyOf(runtime)]);
  try {
    const { payload } = await compactVerify(token, key, { algorithms: [HEADER.alg] });
    return JSON.parse(new TextDecoder().decode(payload)) as TokenPayload;
  } catch {
    throw new EngineError("UNAUTHENTICATED", "The token has a signature that does not match.");
  }
}

const keys = new WeakMap<Runtime, Uint8Array>();

async function keyOf(runtime: Runtime): Promise<Uint8Array> {
  const known = keys.get(runtime);
  if (known) return known;
  const key = encoder.encode(runtime.options.jwtSecret || (await storedKey(runtime)));
  keys.set(runtime, key);
  return key;
}
