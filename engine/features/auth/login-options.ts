import type { Model } from "../../../schema/model.ts";
import { hasChosenKey } from "../../api/sign-up-input.ts";
import { badInput } from "../../base/engine-error.ts";
import { isSecureUrl, readLoginProviders } from "../../base/login-providers.ts";
import type { EngineOptions } from "../../base/options.ts";
import { SAFE_SECRET_LENGTH } from "./token-options.ts";

/** Throws for options under which no provider, passkey or mailed link could log anyone in safely. */
export function checkLoginOptions({ accounts }: Model, options: EngineOptions): void {
  const { loginOrigin = [], loginProvider, passkeyDomain, accountPage } = options;
  const origins = [loginOrigin].flat();
  const insecure = origins.find((origin) => !URL.canParse(origin) || !isSecureUrl(new URL(origin)));
  if (insecure !== undefined)
    throw badInput(
      `--login-origin takes an https:// origin, or an http:// one on this machine, not ${insecure}.`,
    );

  const hasProviders = readLoginProviders(loginProvider).size > 0;
  if (hasProviders && origins.length === 0)
    throw badInput("--login-provider needs --login-origin: the origin of the page that people come back to.");
  if (!accounts && origins.length > 0) throw badInput("--login-origin needs a type with @accounts.");

  if (passkeyDomain !== undefined && !origins.some((origin) => isWithin(new URL(origin), passkeyDomain)))
    throw badInput(
      "--passkey-domain takes the host of a --login-origin, or a domain above it, such as example.com.",
    );

  if (accountPage === undefined) return;
  if (!accounts) throw badInput("--account-page needs a type with @accounts.");
  if (/[#\s]/.test(accountPage) || !URL.canParse(accountPage) || !isSecureUrl(new URL(accountPage)))
    throw badInput(
      "--account-page takes an https:// URL, or an http:// one on this machine, with no # in it.",
    );
}

/** What to tell whoever serves accounts, of options that would let someone take over any of them. */
export function loginWarnings({ accounts }: Model, options: EngineOptions, isPublic: boolean): string[] {
  const { jwtSecret, jwks, smtp } = options;
  const warnings: string[] = [];
  if (accounts && jwtSecret && jwtSecret.length < SAFE_SECRET_LENGTH)
    warnings.push(
      `Anyone who logs in can guess a --jwt-secret of under ${SAFE_SECRET_LENGTH} characters from their token, and then sign an admin's. Use a longer one, or none.`,
    );
  if (accounts?.signUp && jwks && hasChosenKey(accounts))
    warnings.push(
      `With --jwks, anyone who signs up with an outside user's sub as their ${accounts.key.name} passes for that user. Refuse such names with @constraint, or use a generated key.`,
    );
  if (accounts && isPublic && !smtp)
    warnings.push(
      "Without --smtp, login codes are written to this log, so whoever reads it can enter any account.",
    );
  return warnings;
}

export function isWithin({ hostname }: URL, domain: string): boolean {
  return `.${hostname}`.endsWith(`.${domain.toLowerCase()}`);
}
