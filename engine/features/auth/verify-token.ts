import { createRemoteJWKSet, errors, jwtVerify, type JWTPayload, type JWTVerifyGetKey } from "jose";
import { EngineError } from "../../base/engine-error.ts";
import { memoize } from "../../base/memoize.ts";
import type { TokenOptions } from "./token-options.ts";

const SECRET_ALGORITHMS = ["HS256", "HS384", "HS512"];

/** The claims of a token whose signature, times, audience and issuer hold. */
export async function verifyToken(options: TokenOptions, token: string): Promise<JWTPayload> {
  try {
    const { payload } = await jwtVerify(token, keysOf(options), {
      ...(options.jwtAudience && { audience: options.jwtAudience }),
      ...(options.jwtIssuer && { issuer: options.jwtIssuer }),
    });
    return payload;
  } catch (error) {
    throw error instanceof EngineError ? error : invalidToken(causeOf(error));
  }
}

/** The secret serves only for HMAC and the issuer's keys never do, so a token cannot pass one off as the other. */
const keysOf = memoize(({ jwtSecret, jwks }: TokenOptions): JWTVerifyGetKey => {
  const secret = jwtSecret && new TextEncoder().encode(jwtSecret);
  const published = jwks && createRemoteJWKSet(new URL(jwks));

  return async (header, token) => {
    const keys = SECRET_ALGORITHMS.includes(header.alg) ? secret : published;
    if (!keys) throw invalidToken("is signed by an algorithm that this server has no key for");
    if (typeof keys !== "function") return keys;
    try {
      return await keys(header, token);
    } catch (error) {
      const unknownKey = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];
      if (unknownKey.some((kind) => error instanceof kind))
        throw invalidToken("names none of the issuer's keys");
      throw new EngineError("UNAVAILABLE", "The keys that verify tokens could not be fetched (--jwks).");
    }
  };
});

function causeOf(error: unknown): string {
  if (error instanceof errors.JWTExpired) return "has expired";
  if (error instanceof errors.JWSSignatureVerificationFailed) return "has a signature that does not match";
  if (!(error instanceof errors.JWTClaimValidationFailed)) return "is not a well-formed JWT";
  if (error.claim === "aud") return "is meant for another audience (--jwt-audience)";
  if (error.claim === "iss") return "comes from another issuer (--jwt-issuer)";
  return error.reason === "check_failed"
    ? "is not valid yet"
    : `has an \`${error.claim}\` that is not a number`;
}

function invalidToken(cause: string): EngineError {
  return new EngineError("UNAUTHENTICATED", `The token ${cause}.`);
}
