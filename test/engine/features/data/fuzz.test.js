import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EngineError } from "../../../../engine/base/engine-error.ts";
import { readRows } from "../../../../engine/features/data/import/read-rows.ts";

const options = { seed: Number(process.env.SEED ?? 7), numRuns: Number(process.env.RUNS ?? 200) };
const subject = {
  name: "Note",
  fields: [
    { name: "text", storage: "text" },
    { name: "data", storage: "json" },
  ],
};
const subjects = { own: () => subject, named: () => subject, holdsRows: (name) => name === "Note" };

/** The rows of a file that arrives in two pieces, or else the message that refuses it. */
async function read(name, text, cut) {
  const bytes = Buffer.from(text);
  const open = () => [bytes.subarray(0, bytes.length - cut), bytes.subarray(bytes.length - cut)];
  const rows = [];
  try {
    for await (const batch of readRows({ name, open }, subjects, {}))
      for (const { sheet, values } of batch)
        rows.push(Object.fromEntries(sheet.names.map((key, at) => [key, values[at]])));
  } catch (error) {
    // How much of the rest of its line a message quotes depends on how much has been read.
    if (error instanceof EngineError) return error.message.replace(/but found .*/, "");
    throw error;
  }
  return rows;
}

/** More than is read at first, so that what follows it is met piece by piece. */
const FILLER = "x".repeat(70_000);
const stringUnit = fc.constantFrom(...'a,:[]{}"\\/\n\t é😀');
const withCut = (texts) =>
  texts.chain((text) => fc.tuple(fc.constant(text), fc.nat(Buffer.byteLength(text))));

test("streamed JSON gives what JSON.parse gives, wherever it is cut", async () => {
  const data = fc.dictionary(fc.string({ unit: stringUnit }), fc.jsonValue({ stringUnit, maxDepth: 2 }), {
    maxKeys: 3,
  });
  const texts = fc.tuple(fc.array(fc.record({ data }), { minLength: 1, maxLength: 3 }), fc.nat(2));
  async function check([json, cut]) {
    const rows = await read("f.json", `[{"text":"${FILLER}"},${json.slice(1)}`, cut);
    assert.is(JSON.stringify(rows.slice(1)), JSON.stringify(JSON.parse(json)));
  }
  const written = texts.map(([rows, indent]) => JSON.stringify(rows, null, indent));
  await fc.assert(fc.asyncProperty(withCut(written), check), options);
});

test("a broken file gives the same rows or the same clear error, wherever it is cut", async () => {
  const unit = fc.constantFrom(
    ...',"\r\n\t {}[]:\\1é',
    '"text"',
    '"data"',
    "null",
    "//",
    "/*",
    '{"text":"a"}',
  );
  const starts = fc.constantFrom(
    ["f.csv", `text,data\n${FILLER},1\n`],
    ["f.tsv", `text\tdata\n${FILLER}\t1\n`],
    ["f.json", `{"Note":[{"text":"${FILLER}"},`],
    ["f.jsonl", `{"text":"${FILLER}"}\n`],
  );
  const check = async ([name, start], [rest, cut]) =>
    assert.equal(await read(name, start + rest, cut), await read(name, start + rest, 0));
  await fc.assert(fc.asyncProperty(starts, withCut(fc.string({ unit, maxLength: 12 })), check), options);
});

test.run();
