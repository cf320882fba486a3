import { test } from "uvu";
import * as assert from "uvu/assert";
import { limitExceeded } from "../../../engine/base/limits.ts";
import { layoutOf } from "../../../engine/studio/page/csv/file-columns.ts";
import { readImport } from "../../../engine/studio/page/csv/read-import.ts";
import { withoutFlags } from "../../../engine/studio/page/csv/without-flags.ts";

const field = (name, storage) => ({ name, storage, kind: "scalar", creatable: true });
const type = {
  name: "Sale",
  key: [],
  fields: [field("day", "date"), field("sum", "real"), field("by", "text")],
};

/** What the reader says of a file: its error, or else its warnings. */
async function saidOf(content, options = {}) {
  try {
    const layout = await layoutOf(type, new File([content], "sales.csv"), options, true);
    const mapping = new Map(
      layout.columns.map(({ id, guess }) => [id, type.fields.find(({ name }) => name === guess)]),
    );
    return (await readImport(type, layout, mapping)).warnings.join();
  } catch (error) {
    return error.message;
  }
}

test("each advice to use a flag is put in the import dialog's words", async () => {
  const bytes = (text) => Buffer.from(text, "latin1");
  const cases = [
    [await saidOf("day;by\n03/04/2024;a\n"), "Choose the order of dates."],
    [await saidOf("day;by\n13/04/2024;a\n04/13/2024;a\n"), "alike, or choose the order of dates."],
    [
      await saidOf("day;by\n13/04/24;a\n", { dateOrder: "dmy" }),
      "Give the first year, such as 1950 for 1950 to 2049.",
    ],
    [await saidOf("sum;by\n1.234;a\n"), "Choose the decimal mark."],
    [await saidOf("sum;by\n1.5;a\n1,5;a\n"), "alike, or choose the decimal mark."],
    [await saidOf("sum;by\n1;a\n", { encoding: "morse" }), "Give a name such as utf-8 or windows-1250."],
    [await saidOf(bytes("sum;by\n1;Th\xe9o\n")), "is wrong, name the file's encoding."],
    [await saidOf(bytes("sum;by\n1;Th\xe9o\n"), { encoding: "utf-8" }), "or name the file's encoding."],
    [
      await saidOf(bytes("sum;by\n1;\xcf\xf0\xe8\xe2\xe5\xf2 \xec\xe8\xf0\n")),
      "or name its encoding, such as",
    ],
    ...["maxBody", "maxValues", "timeout"].map((limit) => [
      limitExceeded({ [limit]: 9 }, limit).message,
      ". Split the file, and import each part.",
    ]),
  ];
  for (const [message, advice] of cases) {
    assert.match(message, /--\w/);
    assert.match(withoutFlags(message), advice);
    assert.not.match(withoutFlags(message), /--\w/);
  }
});

test.run();
