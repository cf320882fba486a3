import { fromBase64 } from "../../../base/base64.ts";

/** A token without what is often copied along with it: a header's name, quotes and line breaks. */
export function pastedToken(text: string): string {
  return text.replace(/^[\s"']*(authorization[\s"':]+)?(bearer\s+)?/i, "").replace(/[\s"']/g, "");
}

/** What a JWT says, unverified and so only for showing. Undefined where the text is no JWT. */
export function claimsOf(token: string): Record<string, unknown> | undefined {
  const payload = /^[\w-]+\.([\w-]+)\.[\w-]*$/.exec(token)?.[1];
  if (!payload) return undefined;
  try {
    const bytes = fromBase64(payload.replaceAll("-", "+").replaceAll("_", "/"));
    return { ...(JSON.parse(new TextDecoder().decode(bytes)) as object) };
  } catch {
    return undefined;
  }
}
