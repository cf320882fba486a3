import type { IncomingMessage } from "node:http";
import { MIMEType } from "node:util";
import type { Awaitable } from "../../base/awaitable.ts";
import { memoize } from "../../base/memoize.ts";
import type { Log } from "../../base/result.ts";
import type { SplitForm } from "../exchange.ts";
import { invalidForm } from "../multipart.ts";
import { readBody, type BodyReader } from "../read-body.ts";
import { Spool } from "./spool.ts";
import { SpooledForm } from "./spooled-form.ts";

interface FormReader extends Omit<BodyReader, "take" | "done"> {
  /** Called once: with the form, with the error that refuses it, or with nothing if the client has gone. */
  readonly done: (form: SplitForm | Error | undefined) => Awaitable<void>;
}

/** Logs only its first cause. */
const warningFor = memoize((log: Log) => {
  let warned = false;
  return ({ message }: Error): void => {
    if (!warned)
      log(`Uploads are held in memory, since the temporary folder cannot be written. Set TMPDIR. ${message}`);
    warned = true;
  };
});

/** Reads an upload into a temporary file, which lasts until `done` has finished with it. */
export async function readForm(incoming: IncomingMessage, log: Log, reader: FormReader): Promise<void> {
  if (incoming.destroyed) return reader.done(undefined);
  const spool = new Spool(warningFor(log));
  const form = formOf(incoming, spool);
  const body = await new Promise<Uint8Array | Error | undefined>((done) =>
    readBody(incoming, { ...reader, take: (chunk) => form?.write(chunk), done }),
  );
  try {
    await reader.done(body instanceof Uint8Array ? ((await form?.end()) ?? invalidForm()) : body);
  } finally {
    spool.close();
  }
}

/** Undefined where the request names no boundary that can be used. */
function formOf({ headers }: IncomingMessage, spool: Spool): SpooledForm | undefined {
  try {
    const boundary = new MIMEType(headers["content-type"]!).params.get("boundary");
    return boundary ? new SpooledForm(boundary, spool) : undefined;
  } catch {
    return undefined;
  }
}
