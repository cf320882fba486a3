import type { Model } from "../../../schema/model.ts";
import { rulesOf } from "../../../schema/rule-claims.ts";
import { badInput } from "../../base/engine-error.ts";

export const SAFE_SECRET_LENGTH = 32;

export interface TokenOptions {
  readonly jwtSecret?: string | undefined;
  readonly jwks?: string | undefined;
  readonly jwtAudience?: string | readonly string[] | undefined;
  readonly jwtIssuer?: string | undefined;
  readonly jwtRolesClaim?: string | undefined;
}

export function audiencesOf({ jwtAudience = [] }: TokenOptions): string[] {
  return [jwtAudience].flat().filter(Boolean);
}

/** Throws for options under which no token could be verified safely. */
export function checkTokenOptions(options: TokenOptions): void {
  const { jwks } = options;
  if (!jwks) return;
  if (!/^https?:\/\//i.test(jwks) || !URL.canParse(jwks))
    throw badInput(
      "--jwks takes the URL of the issuer's keys, such as https://example.com/.well-known/jwks.json.",
    );
  if (audiencesOf(options).length === 0) {
    throw badInput(
      "--jwks needs --jwt-audience. Without it, a token that the issuer made for any other application would be accepted. Where tokens have no aud, give the client id that they hold in client_id or azp.",
    );
  }
}

/** What to tell of a schema whose rules need tokens, where none can be verified. */
export function unverifiedRules(model: Model, { jwtSecret, jwks }: TokenOptions): string | undefined {
  const rules = [
    ...rulesOf(model),
    ...[...model.queries, ...model.mutations].flatMap((field) => field.rules),
  ];
  if (jwtSecret || jwks || model.accounts || rules.every(({ role }) => role === "anyone")) return undefined;
  return "The rules need tokens, but without --jwt-secret or --jwks a server can verify none, and serves only anonymous callers.";
}
