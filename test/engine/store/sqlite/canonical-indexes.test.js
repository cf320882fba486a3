import { test } from "uvu";
import * as assert from "uvu/assert";
import { withDatabase } from "../../../support/database.js";
import { textOf } from "../../../../engine/base/result.ts";
import { explain } from "../../../../engine/features/explain.ts";
import { withRuntime } from "../../features/data/runtime.js";

const SCHEMA = "type Part { id: UUID!  price: Decimal @index  name: String @unique(ignoreCase: true) }";
const ID = "A1B2C3D4-0000-4000-8000-00000000000F";

test("another program writes a file with canonical indexes, and the engine finds its rows through them", () =>
  withDatabase(async (db) => {
    await db.open(SCHEMA);
    db.exec(`insert into Part values ('${ID}', '7.50', 'Ёж')`);
    await db.open(SCHEMA, async (api) => {
      for (const [field, index] of [
        [`getPart(id: "${ID.toLowerCase()}")`, "canonical_Part(~id)"],
        [
          'readPart(input: { price: { gte: "7.5", lt: 10 } }, order: { price: DESC })',
          "canonical_Part(~price)",
        ],
        ['getPart(name: "ёЖ")', "caseless_Part(name)"],
      ]) {
        assert.equal([await api.one(`{ ${field} { id } }`)].flat(), [{ id: ID }]);
        const plan = await withRuntime(SCHEMA, async (runtime) =>
          textOf((await explain(runtime, { query: `{ ${field} { id } }` })).body),
        );
        assert.match(plan, `INDEX _sdlite_${index} (`);
        assert.not.match(plan, /SCAN (part_2|#entry)/, plan);
      }
    });
  }));

test.run();
