import type { IncomingMessage } from "node:http";
import { pathOf } from "../exchange.ts";
import { SMALL_BYTES } from "../inbox.ts";
import { MULTIPART } from "../multipart.ts";

/** Whether a request sends files to the API that are worth keeping out of memory. One of unknown length may. */
export function isLargeUpload({ method, url, headers }: IncomingMessage): boolean {
  return (
    method === "POST" &&
    !(Number(headers["content-length"]) < SMALL_BYTES) &&
    MULTIPART.test(headers["content-type"] ?? "") &&
    pathOf({ url: url! }) === "/graphql"
  );
}
