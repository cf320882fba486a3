import { badInput, EngineError } from "../../base/engine-error.ts";
import type { EngineOptions } from "../../base/options.ts";

export function loginOrigins({ loginOrigin = [] }: EngineOptions): string[] {
  return [loginOrigin].flat().map((origin) => new URL(origin).origin);
}

/** Reads an argument that names a page, and throws unless its origin is listed. */
export function listedPage(options: EngineOptions, argument: string, address: string): URL {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw badInput(`\`${argument}\` takes a whole address, such as https://app.example.com.`);
  if (loginOrigins(options).includes(url.origin)) return url;
  throw new EngineError("FORBIDDEN", `Pages of ${url.origin} may not log in. Allow it with --login-origin.`);
}
