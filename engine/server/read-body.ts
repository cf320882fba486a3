import type { IncomingMessage } from "node:http";
import { limitExceeded, type Limits } from "../base/limits.ts";
import { HttpError } from "./exchange.ts";
import { INBOX_FULL, type Inbox, type Upload } from "./inbox.ts";

export interface BodyReader {
  readonly limits: Limits;
  readonly inbox: Inbox;
  readonly address: () => string;
  /** Is given each chunk, which is then left out of the body. */
  readonly take?: (chunk: Buffer) => void;
  /** Called once: with the body, with the error that refuses it, or with nothing if the client has gone. */
  readonly done: (body: Uint8Array | Error | undefined) => void;
}

/** Reads a request's body, within the limit on its size and the inbox's room. */
export function readBody(
  incoming: IncomingMessage,
  { limits, inbox, address, take, done }: BodyReader,
): void {
  let chunks: Buffer[] | undefined = [];
  let size = 0;
  const upload: Upload = {
    address,
    pause: () => incoming.pause(),
    resume: () => incoming.resume(),
    refuse: () => finish(new HttpError(503, "UNAVAILABLE", INBOX_FULL, { "retry-after": "5" })),
  };

  // After a refusal the rest is read and dropped, since a client that is still sending would miss the answer.
  function finish(body?: Uint8Array | Error): void {
    if (!chunks) return;
    chunks = undefined;
    inbox.release(upload);
    done(body);
  }

  incoming
    .on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (!chunks) return;
      if (size > limits.maxBody) return finish(limitExceeded(limits, "maxBody"));
      if (take) take(chunk);
      else chunks.push(chunk);
      inbox.hold(upload, size);
    })
    .on("end", () => chunks && finish(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)))
    .on("error", () => finish());
}
