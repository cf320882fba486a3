import { andThen, type Awaitable } from "../../base/awaitable.ts";
import { BoundedCache } from "../../base/bounded-cache.ts";
import { badInput, EngineError } from "../../base/engine-error.ts";
import { toHex } from "../../base/hex.ts";
import { isObject } from "../../base/is-object.ts";
import { memoize } from "../../base/memoize.ts";
import { sha256 } from "../../base/sha256.ts";
import type { GraphqlParams } from "../graphql-params.ts";
import type { Site } from "../site.ts";

const REMEMBERED_CHARACTERS = 8 * 1024 * 1024;
/** What an entry costs besides its text, so that tiny texts cannot be kept by the million. */
const ENTRY_WEIGHT = 256;

/** The texts that clients have sent with their hashes. One that is forgotten is asked for again. */
const textsOf = memoize<Site, BoundedCache<string>>(() => new BoundedCache(REMEMBERED_CHARACTERS));

/** Whether the request's own `query` can be run with no more ado. */
export function isPlain(site: Site, { documentId, extensions }: GraphqlParams): boolean {
  return !site.operations && documentId === undefined && !extensions?.persistedQuery;
}

/** The text to run for a request that may name it by a hash or an id. Refuses what `--operations` does not list. */
export function resolveOperation(
  site: Site,
  { query, documentId, extensions }: GraphqlParams,
): Awaitable<string> {
  const hash = hashIn(extensions?.persistedQuery);
  const id = hash ?? documentId;
  const { operations } = site;

  if (!query && id !== undefined) {
    const text = operations?.textOf(id) ?? textsOf(site).get(id);
    // Apollo Client and urql know this message, and answer it with the text.
    if (text === undefined) throw new EngineError("PERSISTED_QUERY_NOT_FOUND", "PersistedQueryNotFound");
    return text;
  }
  if (operations && !operations.allows(query))
    throw new EngineError(
      "FORBIDDEN",
      "This server runs only the operations that --operations lists, and this is not one.",
    );
  if (hash === undefined) return query;

  return andThen(hashOf(query), (actual) => {
    if (actual !== hash) throw badInput("`sha256Hash` is not the SHA-256 of `query`, in lower-case hex.");
    return textsOf(site).set(hash, query, query.length + ENTRY_WEIGHT);
  });
}

function hashIn(persistedQuery: unknown): string | undefined {
  if (!persistedQuery) return undefined;
  const { version, sha256Hash } = isObject(persistedQuery) ? persistedQuery : { version: 0, sha256Hash: 0 };
  if (version === 1 && typeof sha256Hash === "string") return sha256Hash;
  throw badInput('`extensions.persistedQuery` must be { "version": 1, "sha256Hash": "…" }.');
}

async function hashOf(text: string): Promise<string> {
  return toHex(await sha256(text));
}
