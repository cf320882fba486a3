import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../engine/index.ts";
import { inFolder } from "../../support/cli.js";
import { eventually } from "../../support/live.js";
import { rejection } from "../../support/rejection.js";

const schema = "type Note { id: ID! }";

test("backups are made under the key, and only the oldest of this database's are removed", () =>
  inFolder(async ({ path, file, serve }) => {
    const others = ["app-29990101-000000.sqlite", "app-mine.sqlite", "shop-20200101-000000.sqlite"];
    const old = [
      "app-20200101-000000.sqlite",
      "app-20200102-000000.sqlite",
      "app-20200103-000000.sqlite.7.partial",
    ];
    for (const name of [...others, ...old]) file(`copies/${name}`, "");
    const own = () => readdirSync(join(path, "copies")).filter((name) => !others.includes(name));
    const key = "a passphrase";
    const args = [
      file("app.graphql", schema),
      "--key-file",
      file("key", key),
      "--backup-to",
      "copies",
      "--backup-keep",
      "2",
    ];

    // Stopping waits for the backup in hand.
    await (await serve([...args, "--load", file("rows.json", '{"Note":[{"id":"a"}]}')])).stop();
    const [kept, first, ...more] = own();
    assert.equal([kept, more], [old[1], []]);
    assert.instance(await rejection(openEngine({ schema, db: join(path, "copies", first) })), Error);

    const server = await serve([...args, "--backup-every", "1s"]);
    // The key is read once, as it must be from a pipe.
    rmSync(join(path, "key"));
    await server.post('mutation { createNote(input: { id: "b" }) { id } }');
    await eventually(() => own().includes(first), false);
    await server.stop();
    assert.equal([own().length, readdirSync(join(path, "copies")).length], [2, 5]);
    const restored = await openEngine({ schema, key, db: join(path, "copies", own()[1]) });
    assert.equal(await restored.execute("{ readNote { id } }"), {
      data: { readNote: [{ id: "a" }, { id: "b" }] },
    });
    await restored.close();
  }));

test("backup options that cannot work are refused", async () => {
  const { checkServeFlags } = await import("../../../engine/cli/serving/flags.ts");
  for (const [flags, message] of [
    [{ backupEvery: "1h" }, /need --backup-to/],
    [{ backupTo: "a", backupKeep: 0 }, /at least 1/],
    [{ backupTo: "a", db: ":memory:" }, /SQLite file/],
    [{ backupTo: "a", db: "postgres://localhost/a" }, /pg_dump/],
  ])
    assert.throws(() => checkServeFlags(flags), message);
});

test.run();
