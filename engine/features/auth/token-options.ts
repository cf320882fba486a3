import { badInput } from "../../base/engine-error.ts";

export interface TokenOptions {
  readonly jwtSecret?: string | undefined;
  readonly jwks?: string | undefined;
  readonly jwtAudience?: string | undefined;
  readonly jwtIssuer?: string | undefined;
}

/** Throws for options under which no token could be verified safely. */
export function checkTokenOptions({ jwks, jwtAudience }: TokenOptions): void {
  if (!jwks) return;
  if (!/^https?:\/\//i.test(jwks) || !URL.canParse(jwks))
    throw badInput(
      "--jwks takes the URL of the issuer's keys, such as https://example.com/.well-known/jwks.json.",
    );
  if (!jwtAudience) {
    throw badInput(
      "--jwks needs --jwt-audience. Without it, a token that the issuer made for any other application would be accepted.",
    );
  }
}
