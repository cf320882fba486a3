import type { Claims } from "../../plan/caller.ts";

const vouchedFor = new WeakSet<Claims>();

/** Marks claims as the host program's own. They came by no token, so the `authenticate` hook has no say in them. */
export function asHostClaims(claims: Claims): Claims {
  const copy = { ...claims };
  vouchedFor.add(copy);
  return copy;
}

export function areHostClaims(claims: Claims): boolean {
  return vouchedFor.has(claims);
}
