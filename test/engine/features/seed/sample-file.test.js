import { crc32, inflateSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

/** By the constraint: the type, the extension and the first bytes. */
const CASES = [
  ["maxSize: 5", "text/plain", "txt", /^[A-Z][a-z .]{4}$/i],
  ['contentTypes: ["image/*"]', "image/png", "png", /^\x89PNG/],
  ['contentTypes: ["image/*"], maxSize: 100', "image/webp", "webp", /^RIFF....WEBPVP8L/s],
  ['contentTypes: ["image/heic", "image/jpeg"]', "image/jpeg", "jpg", /^\xff\xd8.*\xff\xd9$/s],
  ['contentTypes: ["image/gif"]', "image/gif", "gif", /^GIF89a/],
  ['contentTypes: ["image/svg+xml"]', "image/svg+xml", "svg", /^<svg /],
  ['contentTypes: ["application/pdf"]', "application/pdf", "pdf", /^%PDF-.*%%EOF\n$/s],
  ['contentTypes: ["application/json"]', "application/json", "json", /^{"text":".*"}$/],
  ['contentTypes: ["audio/*"]', "audio/wav", "wav", /^RIFF....WAVE/s],
  ['contentTypes: ["video/mp4"]', "video/mp4", "bin", /^\w/],
];

const fields = CASES.map(([constraint], index) => `f${index}: File! @constraint(${constraint})`);

test("a seeded file is of a type that its field allows", () =>
  withEngine(`type Doc { id: ID!  ${fields.join("\n")} }`, {}, async ({ engine, one }) => {
    await engine.seed({ count: 1 });
    async function seeded(index) {
      const [{ file }] = await one(`{ readDoc { file: f${index} { name contentType url } } }`);
      return { ...file, bytes: Buffer.from(await (await engine.fetch(file.url)).arrayBuffer()) };
    }
    for (const [index, [, type, extension, form]] of CASES.entries()) {
      const { name, contentType, bytes } = await seeded(index);
      assert.equal([contentType, name.split(".")[1]], [type, extension]);
      assert.match(bytes.toString("latin1"), form);
    }

    const { bytes } = await seeded(1);
    const start = bytes.indexOf("IDAT");
    const end = start + 4 + bytes.readUInt32BE(start - 4);
    assert.is(inflateSync(bytes.subarray(start + 4, end)).length, 32 * 5);
    assert.is(bytes.readUInt32BE(end), crc32(bytes.subarray(start, end)));
  }));

test.run();
