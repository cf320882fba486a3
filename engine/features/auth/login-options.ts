import type { Model } from "../../../schema/model.ts";
import { badInput } from "../../base/engine-error.ts";
import { isSecureUrl, readLoginProviders } from "../../base/login-providers.ts";
import type { EngineOptions } from "../../base/options.ts";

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

export function isWithin({ hostname }: URL, domain: string): boolean {
  return `.${hostname}`.endsWith(`.${domain.toLowerCase()}`);
}
