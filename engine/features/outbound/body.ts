/** Bytes that a hook may read, such as those of a request or a response. */
export class Body {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** As UTF-8. A byte-order mark stays, since a signature covers it. */
  text(): string {
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(this.bytes);
  }

  /** It crosses into the sandbox as bytes, beside the JSON, since QuickJS is slow to parse long text. */
  toJSON(): object {
    return {};
  }
}
