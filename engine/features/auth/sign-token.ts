import { badInput } from "../../base/engine-error.ts";
import type { Claims } from "../../plan/caller.ts";
import { audiencesOf, type TokenOptions } from "./token-options.ts";

const SECONDS: Record<string, number> = { "": 1, s: 1, m: 60, h: 3600, d: 86_400, w: 604_800, y: 31_536_000 };

/** The seconds in a number of seconds, or in text such as `15m` or `30d`. Undefined for anything else. */
export function secondsIn(duration: unknown): number | undefined {
  const [, count, unit] = /^(\d+)\s*([smhdwy]?)$/.exec(String(duration)) ?? [];
  return count === undefined ? undefined : Number(count) * SECONDS[unit!]!;
}

/** A token that an engine with these options accepts. It lasts a day, unless `expiresIn` or an `exp` claim is given. */
export async function signToken(
  options: TokenOptions,
  claims: Claims,
  expiresIn: string | number = "1d",
): Promise<string> {
  const { jwtSecret, jwtIssuer, jwtRolesClaim } = options;
  const [audience] = audiencesOf(options);
  if (!jwtSecret) throw badInput("Signing a token needs a secret. Pass one with --jwt-secret.");
  const seconds = secondsIn(expiresIn);
  if (seconds === undefined)
    throw badInput('expiresIn is a number of seconds, or text such as "15m" or "30d".');

  const { SignJWT } = await import("jose");
  const iat = Math.floor(Date.now() / 1000);
  return new SignJWT({
    ...(jwtIssuer && { iss: jwtIssuer }),
    ...(audience && { aud: audience }),
    ...(jwtRolesClaim && claims.roles !== undefined && { [jwtRolesClaim]: claims.roles }),
    iat,
    exp: iat + seconds,
    ...claims,
  })
    .setProtectedHeader({ alg: "HS256", typ: "JWT" })
    .sign(new TextEncoder().encode(jwtSecret));
}
