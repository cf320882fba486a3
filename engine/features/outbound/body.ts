import { toBase64 } from "../../base/base64.ts";

/** Bytes that a hook may read, such as those of a request or a response. */
export class Body {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** As UTF-8. A byte-order mark stays, since a signature covers it. */
  text(fatal = false): string {
    return new TextDecoder("utf-8", { fatal, ignoreBOM: true }).decode(this.bytes);
  }

  /** How it crosses into the sandbox: as text wherever that loses nothing. */
  toJSON(): { text: string } | { base64: string } {
    try {
      return { text: this.text(true) };
    } catch {
      return { base64: toBase64(this.bytes) };
    }
  }
}
