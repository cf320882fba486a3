import { isObject } from "../../base/is-object.ts";
import type { Claims } from "../../plan/caller.ts";
import { claimIn } from "../../plan/claims.ts";
import type { TokenOptions } from "./token-options.ts";

/** The claims whose text is a list with spaces between its items. Elsewhere a space is a part of the name. */
const SPACED = ["scope", "scp"];

/** The caller that a verified token stands for: its claims with their `roles` in place, or null for nobody. */
export function claimsOfToken({ jwtRolesClaim }: TokenOptions, payload: Claims): Claims | null {
  // Supabase signs the key that is in every page with the secret that signs its users' tokens.
  if (payload.role === "anon" && !payload.sub) return null;
  return jwtRolesClaim ? { ...payload, roles: rolesAt(payload, jwtRolesClaim) } : payload;
}

function rolesAt(payload: Claims, path: string): unknown[] {
  const claim = claimIn(payload, path);
  if (typeof claim === "string" && SPACED.includes(path)) return claim.split(" ").filter(Boolean);
  if (isObject(claim)) return Object.keys(claim).filter((role) => claim[role]);
  return [claim ?? []].flat();
}
