import type { Constraint } from "../../../schema/model.ts";
import type { FileValue } from "../../../schema/scalars/file.ts";
import { toBase64 } from "../../base/base64.ts";
import type { Chance } from "./chance.ts";
import { ascii, gif, jpeg, littleEndian, png, riffChunk, svg, webp, type Colour } from "./sample-images.ts";

type Format = readonly [contentType: string, extension: string, make: (chance: Chance) => number[]];

const paragraph = ({ faker }: Chance): number[] => ascii(faker.lorem.paragraph());
const colourOf = (chance: Chance): Colour => [
  chance.between(0, 255),
  chance.between(0, 255),
  chance.between(0, 255),
];

/** For a wildcard such as `image/*`, the first that fits is taken. */
const FORMATS: readonly Format[] = [
  ["text/plain", "txt", paragraph],
  ["text/markdown", "md", paragraph],
  ["text/csv", "csv", ({ faker }) => ascii(`word\r\n${faker.lorem.word()}\r\n`)],
  ["text/html", "html", ({ faker }) => ascii(`<!doctype html><p>${faker.lorem.sentence()}</p>`)],
  ["image/png", "png", (chance) => png(colourOf(chance))],
  ["image/jpeg", "jpg", jpeg],
  ["image/webp", "webp", (chance) => webp(colourOf(chance))],
  ["image/gif", "gif", (chance) => gif(colourOf(chance))],
  ["image/svg+xml", "svg", (chance) => svg(colourOf(chance))],
  ["application/pdf", "pdf", ({ faker }) => pdf(faker.lorem.words(3))],
  ["application/json", "json", ({ faker }) => ascii(JSON.stringify({ text: faker.lorem.sentence() }))],
  ["audio/wav", "wav", silence],
];

/** A small file that is what its type says, or else filler text under the first type that the constraint allows. */
export function sampleFile(
  { maxSize = Infinity, contentTypes = ["text/plain"] }: Constraint,
  chance: Chance,
): FileValue {
  const stem = chance.faker.lorem.slug(2);
  const fileOf = (contentType: string, extension: string, bytes: number[]): FileValue => ({
    name: `${stem}.${extension}`,
    contentType,
    data: toBase64(Uint8Array.from(bytes.slice(0, maxSize))),
  });

  const allowed = contentTypes.flatMap((each) =>
    FORMATS.filter(([type]) => each === type || each === type.replace(/\/.*/, "/*")),
  );
  for (const [type, extension, make] of allowed) {
    const bytes = make(chance);
    if (bytes.length <= maxSize || make === paragraph) return fileOf(type, extension, bytes);
  }
  return fileOf(contentTypes[0]!.replace("*", "octet-stream"), "bin", paragraph(chance));
}

function pdf(words: string): number[] {
  const drawing = `BT /F1 24 Tf 72 720 Td (${words.replace(/[^a-z ]/gi, "")}) Tj ET`;
  const font = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>";
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    "<</Type/Pages/Kids[3 0 R]/Count 1>>",
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R/Resources<</Font<</F1${font}>>>>>>`,
    `<</Length ${drawing.length}>>\nstream\n${drawing}\nendstream`,
  ];
  let [body, offsets] = ["%PDF-1.4\n", "0000000000 65535 f \n"];
  for (const [index, object] of objects.entries()) {
    offsets += `${String(body.length).padStart(10, "0")} 00000 n \n`;
    body += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const count = objects.length + 1;
  return ascii(
    `${body}xref\n0 ${count}\n${offsets}trailer\n<</Size ${count}/Root 1 0 R>>\nstartxref\n${body.length}\n%%EOF\n`,
  );
}

/** A tenth of a second, in one channel of 8 bits. */
function silence(): number[] {
  const rate = littleEndian(8000, 4);
  const format = riffChunk("fmt ", [1, 0, 1, 0, ...rate, ...rate, 1, 0, 8, 0]);
  return riffChunk("RIFF", [...ascii("WAVE"), ...format, ...riffChunk("data", Array<number>(800).fill(128))]);
}
