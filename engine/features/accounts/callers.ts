import type { Awaitable } from "../../base/awaitable.ts";
import { BoundedCache } from "../../base/bounded-cache.ts";
import { EngineError } from "../../base/engine-error.ts";
import { memoize } from "../../base/memoize.ts";
import { COOKIE_SCHEME } from "../../execute/context/account-service.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { Claims } from "../../plan/caller.ts";
import { readAccount, type Account } from "./account.ts";
import { awaitsVerification, loginIdIn, readLogin } from "./logins.ts";
import { revisionOf } from "./revision.ts";
import { digest } from "./secrets.ts";
import { loginTokenIn, readLoginToken, type TokenPayload } from "./tokens.ts";
import { readLatest } from "./write.ts";

/** In characters of tokens. */
const CAPACITY = 8_000_000;
/** Another program tells no engine when it writes to an account, so each is read again after this long. */
const TRUSTED_MS = 10_000;

interface Known {
  /** Absent for a cookie. */
  readonly token: TokenPayload | undefined;
  readonly account: string;
  readonly claims: Claims;
  readonly generation: number;
  readonly read: number;
  readonly until: number;
}

const knownOf = memoize<Runtime, BoundedCache<Known>>(() => new BoundedCache<Known>(CAPACITY));
/** Where the claims of a login came from. */
const origins = new WeakMap<Claims, { readonly authorization: string; readonly account: string }>();

/** The caller behind a token or a cookie of a login. Undefined for any other token. */
export function authenticateLogin(
  runtime: Runtime,
  authorization: string,
): Awaitable<Claims | null> | undefined {
  const known = knownOf(runtime).get(authorization);
  if (!known && !authorization.startsWith(COOKIE_SCHEME) && !loginTokenIn(authorization)) return undefined;
  const revision = revisionOf(runtime);
  const checking = revision.check();
  const claims = (): Awaitable<Claims | null> => {
    const now = runtime.clock.now();
    const isCurrent =
      known && revision.holds(known.account, known.generation) && now >= known.read && now < known.until;
    return isCurrent ? known.claims : readCaller(runtime, authorization, known?.token);
  };
  return checking ? checking.then(claims) : claims();
}

export function renewClaims(runtime: Runtime, claims: Claims): Promise<Claims> | undefined {
  const authorization = origins.get(claims)?.authorization;
  if (authorization === undefined) return undefined;
  return Promise.resolve(authenticateLogin(runtime, authorization)).then((renewed) => {
    if (!renewed) throw loginEnded();
    return renewed;
  });
}

export function watchClaims(runtime: Runtime, claims: Claims, changed: () => void): (() => void) | undefined {
  const origin = origins.get(claims);
  return origin && revisionOf(runtime).watch(origin.account, changed);
}

/** An address is a claim only once it is proved, since rules may give access by it. */
export function claimsOf({ sub, roles, email, verified }: Omit<Account, "id">, sid: string): Claims {
  return { sub, roles, sid, ...(verified && { email }) };
}

/** A cookie that is no good makes its sender anonymous, since a page can neither see it nor leave it out. */
async function readCaller(
  runtime: Runtime,
  authorization: string,
  verified: TokenPayload | undefined,
): Promise<Claims | null> {
  const { generation } = revisionOf(runtime);
  const now = runtime.clock.now();
  const text = loginTokenIn(authorization);
  const token = verified ?? (text === undefined ? undefined : await readLoginToken(runtime, text));
  if (token && token.exp * 1000 <= now) throw new EngineError("UNAUTHENTICATED", "The token has expired.");

  const cookie = authorization.slice(COOKIE_SCHEME.length);
  const [id, secret] = token ? [await digest(token.proof)] : [await loginIdIn(cookie), await digest(cookie)];
  const { login, account } = await readLatest(runtime, async (session) => {
    const found = await readLogin(runtime, session, id);
    const fits =
      found && (token ? found.kind === "token" : found.kind === "cookie" && found.secret === secret);
    return fits ? { login: found, account: await readAccount(runtime, session, "id", found.account) } : {};
  });
  if (!login || !account || awaitsVerification(runtime, account)) {
    if (token) throw loginEnded();
    return null;
  }

  const ends = token ? token.exp * 1000 : login.expires;
  // Sockets and subscriptions go by the real time, also where a test has set the engine's clock.
  const skew = runtime.options.now === undefined ? 0 : Date.now() - now;
  const claims = { ...claimsOf(account, id), exp: Math.floor((ends + skew) / 1000) };
  const known = {
    token,
    account: login.account,
    claims,
    generation,
    read: now,
    until: Math.min(ends, now + TRUSTED_MS),
  };
  knownOf(runtime).set(authorization, known, authorization.length);
  origins.set(claims, { authorization, account: login.account });
  return claims;
}

function loginEnded(): EngineError {
  return new EngineError("UNAUTHENTICATED", "The login has ended. Log in again.");
}
