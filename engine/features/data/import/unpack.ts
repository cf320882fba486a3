import { badInput, EngineError } from "../../../base/engine-error.ts";
import type { RowFile } from "./row-file.ts";

/** A file's bytes, unpacked as they are read if it is compressed with gzip. */
export async function* unpacked(file: RowFile): AsyncGenerator<Uint8Array> {
  const chunks = (async function* () {
    yield* file.open();
  })();
  try {
    const { value: first } = await chunks.next();
    if (!first) return;
    if (first[0] === 0x1f && first[1] === 0x8b) return yield* gunzipped(file, first, chunks);
    yield first;
    yield* chunks;
  } finally {
    await chunks.return();
  }
}

async function* gunzipped(
  { name }: RowFile,
  first: Uint8Array,
  rest: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream("gzip");
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  // The stream would queue thousands of chunks, but each write waits until its own has been unpacked.
  void (async () => {
    await writer.write(first as Uint8Array<ArrayBuffer>);
    for await (const chunk of rest) await writer.write(chunk as Uint8Array<ArrayBuffer>);
    await writer.close();
  })().catch((error: unknown) => writer.abort(error).catch(() => {}));
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read())
      yield next.value as Uint8Array;
  } catch (error) {
    if (error instanceof EngineError) throw error;
    throw badInput(`${name} is compressed with gzip, but is damaged or cut short. Get the file again.`);
  } finally {
    void reader.cancel().catch(() => {});
  }
}
