import { decodeWindows1252 } from "../../../../schema/decode-text.ts";
import { badInput } from "../../../base/engine-error.ts";
import type { ReadOptions, RowFile } from "./row-file.ts";
import { unpacked } from "./unpack.ts";

/** How much of a file is looked at to choose its encoding. */
const SAMPLE_BYTES = 16_384;

const NOT_TEXT: readonly (readonly [start: string, advice: string])[] = [
  ["PK\x03\x04", "a workbook or a zip archive. Save the sheet as CSV, or unpack it"],
  [
    "\xd0\xcf\x11\xe0",
    "an Excel workbook of the old kind, or one with a password. Save the sheet as CSV or .xlsx",
  ],
  ["\x1f\x8b", "compressed with gzip twice. Unpack it first"],
  ["SQLite format 3\0", "an SQLite database. Use `export` on it, and import the result"],
  ["\xff\xfe\0\0", "in UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "in UTF-32. Save it as UTF-8"],
];

/** What other code pages look like when they are read as Windows-1252, and Western European text does not. */
const NOT_WESTERN = [
  /[À-ÿ]{3}|[\x80-\x9f\xa1-\uffff]{5}/u,
  /[\x80-\x9fŸšžŠŽ]/u,
  /[a-z][¡-¬¯³¶¸-¿‚ƒ„†‡ˆ‰‹˜›×÷]\p{L}|[£¥][à-ÿ]|[a-z]Œ|Œ\P{L}/u,
];

/** Bytes that the file's encoding cannot hold. `before` is the text that leads up to them. */
export class Undecodable extends Error {
  readonly before: string;

  constructor(message: string, before: string) {
    super(message);
    this.before = before;
  }
}

/** A file's text, piece by piece. Its encoding is chosen at its first byte that is not ASCII. */
export async function* decodeFile(file: RowFile, options: ReadOptions): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let first = true;
  for await (const bytes of wholeSamples(file)) {
    const encoding = first
      ? (markedEncoding(file, bytes) ?? options.encoding ?? wideEncoding(bytes))
      : undefined;
    if (encoding) decoder = decoderFor(encoding);
    first = false;

    const plain = decoder ? undefined : new TextDecoder().decode(bytes);
    if (plain?.length === bytes.length && !plain.includes("\ufffd")) yield plain;
    else yield decode((decoder ??= await guessDecoder(file, bytes, options)), bytes);
  }
  if (decoder) yield decode(decoder);
}

/** Pieces that are large enough to judge, and that end in ASCII where they can, so no character is cut. */
async function* wholeSamples(file: RowFile): AsyncGenerator<Uint8Array> {
  let held: Uint8Array = new Uint8Array();
  for await (const chunk of unpacked(file)) {
    const bytes = new Uint8Array(held.length + chunk.length);
    bytes.set(held);
    bytes.set(chunk, held.length);
    const end =
      bytes.length < SAMPLE_BYTES ? 0 : bytes.findLastIndex((byte) => byte < 0x80) + 1 || bytes.length;
    if (end > 0) yield bytes.subarray(0, end);
    held = bytes.subarray(end);
  }
  if (held.length > 0) yield held;
}

function markedEncoding({ name }: RowFile, bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 16));
  const [, advice] = NOT_TEXT.find(([mark]) => start.startsWith(mark)) ?? [];
  if (advice) throw badInput(`${name} is ${advice}.`);
  if (start.startsWith("\xef\xbb\xbf")) return "utf-8";
  return start.startsWith("\xff\xfe") ? "utf-16le" : start.startsWith("\xfe\xff") ? "utf-16be" : undefined;
}

/** UTF-16 with no byte-order mark shows in the zero half of each ASCII character. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, 512);
  const zeros = (half: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === half).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(even - odd) < sample.length / 5) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw badInput(
      `There is no encoding "${encoding}". --encoding takes a name such as utf-8 or windows-1250.`,
    );
  }
}

async function guessDecoder(
  { name }: RowFile,
  bytes: Uint8Array,
  { warn }: ReadOptions,
): Promise<TextDecoder> {
  const text = new TextDecoder().decode(bytes);
  const damaged = text.split("\ufffd").length - 1;
  const sound = text.replace(/[\0-\x7f\ufffd]+/g, "").length;
  if (sound >= damaged || isUtf8(bytes)) return decoderFor("utf-8");

  const western = decodeWindows1252(bytes);
  if (sound > 0 || NOT_WESTERN.some((sign) => sign.test(western))) {
    const { analyse } = await import("chardet");
    const likely =
      analyse(bytes).find(({ name }) => !/^(UTF|ASCII|ISO-8859-1$|windows-1252)/.test(name))?.name ??
      "windows-1252";
    throw new Undecodable(
      `The text is not in UTF-8. Save the file as UTF-8, or name its encoding, as in --encoding ${likely}.`,
      text.slice(0, text.indexOf("\ufffd")),
    );
  }
  const word = /[^\s,;"]{0,20}[^\0-\x7f][^\s,;"]{0,20}/.exec(western)![0];
  warn?.(`${name} is not in UTF-8, and was read as windows-1252. If "${word}" is wrong, use --encoding.`);
  return decoderFor("windows-1252");
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream: true });
    return bytes.at(-1)! < 0xc0;
  } catch {
    return false;
  }
}

function decode(decoder: TextDecoder, bytes?: Uint8Array): string {
  try {
    return decoder.decode(bytes, { stream: bytes !== undefined });
  } catch {
    const text = new TextDecoder(decoder.encoding).decode(bytes);
    throw new Undecodable(
      `A character is not in ${decoder.encoding.toUpperCase()}, as the rest of the file is. Retype it, or name the file's encoding with --encoding.`,
      text.slice(0, text.indexOf("\ufffd")),
    );
  }
}
