import { createHash } from "node:crypto";
import { finished } from "node:stream/promises";
import { Dicer } from "@fastify/busboy";
import { SpooledBytes } from "../../../schema/scalars/file.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { SplitForm } from "../exchange.ts";
import { invalidForm } from "../multipart.ts";
import type { Piece, Spool } from "./spool.ts";

const MAX_PARTS = 10_000;

type Headers = Record<string, string[] | undefined>;

interface Part {
  readonly headers: Headers;
  readonly content: SpooledBytes | Uint8Array;
}

/**
 * Splits a multipart body as it arrives, and keeps the parts' contents in a spool. What their headers mean is left to
 * the parser of small forms, so a file's name and type do not depend on its size.
 */
export class SpooledForm {
  readonly #boundary: string;
  readonly #spool: Spool;
  readonly #splitter: Dicer;
  readonly #parts: Promise<Part | undefined>[] = [];
  readonly #ended: Promise<unknown>;
  #failure: Error | undefined;

  constructor(boundary: string, spool: Spool) {
    this.#boundary = boundary;
    this.#spool = spool;
    // Each part is drained before the socket is read again, so the splitter need never wait for one.
    const settings = { boundary, partHwm: 2 ** 30 };
    this.#splitter = new Dicer(settings);
    this.#splitter.on("part", (stream) => {
      if (this.#parts.length === MAX_PARTS) throw tooManyParts();
      this.#parts.push(this.#receive(stream));
    });
    this.#ended = new Promise((resolve) => {
      this.#splitter.on("finish", () => resolve(undefined));
      this.#splitter.on("error", () => resolve((this.#failure ??= invalidForm())));
    });
  }

  write(chunk: Uint8Array): void {
    if (this.#failure) return;
    try {
      this.#splitter.write(chunk);
    } catch (error) {
      this.#failure = error instanceof EngineError ? error : invalidForm();
    }
  }

  /** Gives the form, or the error that refuses it. */
  async end(): Promise<SplitForm | Error> {
    if (this.#failure) return this.#failure;
    this.#splitter.end();
    await this.#ended;
    if (this.#failure) return this.#failure;

    const parts = await Promise.all(this.#parts);
    if (!parts.every((part) => part !== undefined)) return invalidForm();
    const delimiter = `--${this.#boundary}`;
    const texts = parts.map(({ headers }, index) => `${delimiter}\r\n${linesOf(headers)}\r\n${index}\r\n`);
    return {
      outline: Buffer.from(`${texts.join("")}${delimiter}--\r\n`, "latin1"),
      contents: parts.map(({ content }) => content),
    };
  }

  /** Undefined for a part that is cut short. */
  async #receive(stream: Dicer.PartStream): Promise<Part | undefined> {
    const pieces: Piece[] = [];
    const hash = createHash("sha256");
    let length = 0;
    let headers: Headers | undefined;
    stream.on("header", (given) => (headers = given as Headers));
    stream.on("data", (chunk: Buffer) => {
      length += chunk.length;
      hash.update(chunk);
      pieces.push(this.#spool.append(chunk));
    });
    await finished(stream).catch(() => (headers = undefined));
    if (!headers) return undefined;

    const bytes = new SpooledBytes(length, hash.digest("hex"), () => this.#spool.read(pieces));
    const { "content-transfer-encoding": [encoding] = [], ...others } = headers;
    const isBase64 = encoding?.trim() === "base64";
    return { headers: others, content: isBase64 ? decoded(bytes) : bytes };
  }
}

function decoded(base64: SpooledBytes): Uint8Array {
  return Buffer.from(new TextDecoder().decode(base64.read()), "base64");
}

function linesOf(headers: Headers): string {
  return Object.entries(headers)
    .flatMap(([name, values = []]) => values.map((value) => `${name}: ${value}\r\n`))
    .join("");
}

function tooManyParts(): EngineError {
  return new EngineError(
    "LIMIT_EXCEEDED",
    "An upload has at most 10,000 parts. Send its files in several requests.",
  );
}
