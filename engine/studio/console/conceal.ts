import { isObject } from "../../base/is-object.ts";

export const HIDDEN = "(hidden)";

const SECRET_NAME = /pass|secret|token|key|auth|cookie|session|credential/i;
/** `id`, `postId`, `post_ids`, and the names of an address. */
const PLAIN_NAME = /^(ids?|to|email)$|[a-z](Ids?|IDs?|_ids?)$/;
const PROOF_NAME = /reset|code|invit|verif|login|link|otp/i;
/** Shorter values are left in an error, where hiding each `1` or `a` would leave nothing to read. */
const SHORTEST = 4;

/**
 * A job's arguments and error, without secrets. Nothing says which argument is one, so names decide. Where mail is
 * really sent (`strict`), any value might be a code that logs someone in, and only ids and addresses are shown.
 */
export function concealJob(
  job: { args: unknown; error: string | null },
  strict: boolean,
): { args: unknown; error: string | null } {
  const hidden: string[] = [];

  function conceal(value: unknown, name: string, isSecret: boolean): unknown {
    if (Array.isArray(value)) return value.map((item) => conceal(item, name, isSecret));
    if (isObject(value)) {
      const entries = Object.entries(value).map(([inner, each]) => {
        const isProof = strict && PROOF_NAME.test(inner);
        return [inner, conceal(each, inner, isSecret || isProof || SECRET_NAME.test(inner))];
      });
      return Object.fromEntries(entries);
    }
    if (typeof value !== "string" && typeof value !== "number") return value;
    if (!isSecret && (!strict || PLAIN_NAME.test(name))) return value;
    hidden.push(String(value));
    return HIDDEN;
  }

  const args = conceal(job.args, "", false);
  const error = hidden
    .filter(({ length }) => length >= SHORTEST)
    .sort((a, b) => b.length - a.length)
    .reduce((text, value) => text?.replaceAll(value, HIDDEN) ?? null, job.error);
  return { args, error: strict && error ? concealCodes(error) : error };
}

/** Text without the paths of its links, and without the words that look like codes. */
export function concealCodes(text: string): string {
  return text
    .replace(/(:\/\/)(?:[^\s/@]*@)?([^\s/?#]*)[/?#]?\S*/g, "$1$2/…")
    .replace(/\d{3}[ -]\d{3}\b|[\w-]{5,}/g, (word) =>
      /\d.*\d/.test(word) || word.length > 24 ? HIDDEN : word,
    );
}
