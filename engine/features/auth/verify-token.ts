import { createRemoteJWKSet, errors, jwtVerify, type JWTPayload, type JWTVerifyGetKey } from "jose";
import { EngineError } from "../../base/engine-error.ts";
import { memoize } from "../../base/memoize.ts";
import { outage } from "../../base/outage.ts";
import { audiencesOf, type TokenOptions } from "./token-options.ts";

const SECRET_ALGORITHMS = ["HS256", "HS384", "HS512"];
/** How far an issuer's clock may be ahead. */
const CLOCK_SKEW_SECONDS = 30;
/** Tokens that name unknown keys have the issuer asked at most once in this time. */
const REFETCH_MS = 1000;

/** The claims of a token whose signature, times, audience and issuer hold. */
export async function verifyToken(options: TokenOptions, token: string): Promise<JWTPayload> {
  try {
    const { payload } = await jwtVerify(token, keysOf(options), {
      clockTolerance: CLOCK_SKEW_SECONDS,
      ...(options.jwtIssuer && { issuer: options.jwtIssuer }),
    });
    // The tolerance is for a token's start alone: one that has ended is simply replaced.
    if (payload.exp !== undefined && payload.exp * 1000 <= Date.now()) throw invalidToken("has expired");
    if (!isMeantFor(audiencesOf(options), payload))
      throw invalidToken("is meant for another audience (--jwt-audience)");
    return payload;
  } catch (error) {
    throw error instanceof EngineError ? error : invalidToken(causeOf(error));
  }
}

/** Cognito's access tokens and Clerk's session tokens have no `aud`, and name the application elsewhere. */
function isMeantFor(audiences: readonly unknown[], { aud, client_id, azp }: JWTPayload): boolean {
  return audiences.length === 0 || [aud ?? [client_id, azp]].flat().some((name) => audiences.includes(name));
}

/** The secret serves only for HMAC and the issuer's keys never do, so a token cannot pass one off as the other. */
const keysOf = memoize(({ jwtSecret, jwks }: TokenOptions): JWTVerifyGetKey => {
  const secret = jwtSecret && secretKeys(jwtSecret);
  const published = jwks && publishedKeys(new URL(jwks));

  return async (header, token) => {
    const keys = SECRET_ALGORITHMS.includes(header.alg) ? secret : published;
    if (!keys) throw invalidToken("is signed by an algorithm that this server has no key for");
    try {
      return await keys(header, token);
    } catch (error) {
      const unknownKey = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];
      if (unknownKey.some((kind) => error instanceof kind))
        throw invalidToken("names none of the issuer's keys");
      throw outage("The keys that verify tokens could not be fetched (--jwks).", error);
    }
  };
});

/** Making a key of the secret takes as long as checking a signature, so it is done once for each algorithm. */
function secretKeys(secret: string): JWTVerifyGetKey {
  const bytes = new TextEncoder().encode(secret);
  const keys: Record<string, ReturnType<JWTVerifyGetKey>> = {};
  return ({ alg }) =>
    (keys[alg] ??= crypto.subtle.importKey(
      "raw",
      bytes,
      { name: "HMAC", hash: alg.replace("HS", "SHA-") },
      false,
      ["verify"],
    ));
}

/** A key that was published since the last fetch is waited for, so its first token is not refused. */
function publishedKeys(url: URL): JWTVerifyGetKey {
  const keys = createRemoteJWKSet(url, { cooldownDuration: REFETCH_MS });
  return async (header, token) => {
    const mayBeStale = keys.coolingDown || keys.reloading;
    try {
      return await keys(header, token);
    } catch (error) {
      if (!mayBeStale || !(error instanceof errors.JWKSNoMatchingKey)) throw error;
      // A timer may fire a moment before the clock has moved as far.
      await new Promise((resolve) => setTimeout(resolve, REFETCH_MS + 10));
      return keys(header, token);
    }
  };
}

function causeOf(error: unknown): string {
  if (error instanceof errors.JWTExpired) return "has expired";
  if (error instanceof errors.JWSSignatureVerificationFailed) return "has a signature that does not match";
  if (!(error instanceof errors.JWTClaimValidationFailed)) return "is not a well-formed JWT";
  if (error.claim === "iss") return "comes from another issuer (--jwt-issuer)";
  return error.reason === "check_failed"
    ? "is not valid yet"
    : `has an \`${error.claim}\` that is not a number`;
}

function invalidToken(cause: string): EngineError {
  return new EngineError("UNAUTHENTICATED", `The token ${cause}.`);
}
