import type { EngineError } from "../../../base/engine-error.ts";
import { decodeFile, Undecodable } from "./decode-file.ts";
import { faultAt, type ReadOptions, type RowFile } from "./row-file.ts";

const MAX_ROW_LENGTH = 2 ** 27;

/** The part of a file's text that is being read. A parser moves `at` and `line` past each whole row. */
export class TextWindow {
  readonly name: string;
  text = "";
  at = 0;
  line = 1;
  /** Whether `text` reaches the end of the file. */
  ended = false;
  readonly #pieces: AsyncGenerator<string>;

  constructor(file: RowFile, options: ReadOptions) {
    this.name = file.name;
    this.#pieces = decodeFile(file, options);
  }

  /** Drops what has been read and at least doubles the rest, so that a long row is scanned only a few times. */
  async extend(least = 0): Promise<void> {
    const parts = [this.text.slice(this.at)];
    let length = parts[0]!.length;
    if (length > MAX_ROW_LENGTH)
      throw this.fault("This row has no end. Look for a quote that is never closed.");
    const wanted = Math.max(least, length * 2 + 1);
    try {
      while (!this.ended && length < wanted) {
        const { done, value } = await this.#pieces.next();
        if (done) this.ended = true;
        else length += parts[parts.push(value) - 1]!.length;
      }
    } catch (error) {
      if (!(error instanceof Undecodable)) throw error;
      throw this.fault(error.message, this.line + lineBreaksIn(parts.join("") + error.before));
    }
    this.text = parts.join("");
    // DOS ends a text file with Ctrl-Z.
    if (this.ended && this.text.endsWith("\x1a")) this.text = this.text.slice(0, -1);
    this.at = 0;
  }

  fault(message: string, line = this.line): EngineError {
    return faultAt(this.name, line, message);
  }

  async close(): Promise<void> {
    await this.#pieces.return(undefined);
  }
}

export function lineBreaksIn(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}
