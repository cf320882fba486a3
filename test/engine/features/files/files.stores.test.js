import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { inFolder } from "../../../support/cli.js";
import { storeOptions, withEngine } from "../../../support/engine.js";
import { withServer } from "../../../support/listen.js";
import { eventually, gather } from "../../../support/live.js";
import { rejection } from "../../../support/rejection.js";

const SCANS = `type Scan @softDelete @allow(role: "user", to: [ALL], where: { owner: { eq: "$auth.sub" } }) {
  id: ID!  owner: ID @createdBy  image: File  back: File
}`;
const OPEN = "type Scan { id: ID!  image: File }";

const fileOf = (bytes, contentType = "image/png") => ({
  name: "a.png",
  contentType,
  data: Buffer.from(bytes).toString("base64"),
});
const CREATE =
  "mutation ($id: ID!, $image: Upload!) { createScan(input: { id: $id, image: $image }) { image { url signedUrl } } }";
const REPLACE =
  'mutation ($image: Upload) { updateScan(input: { id: "a", image: $image }) { image { signedUrl } } }';

test("a signed address serves one version of one file, with no header, until it expires", () => {
  let now = Date.UTC(2030, 0, 1);
  return withEngine(SCANS, { now: () => now }, async ({ engine, as }) => {
    const ann = as({ sub: "ann", roles: ["user"] });
    const status = async (url) => (await engine.fetch(url)).status;
    const [{ image }] = await ann.one(CREATE, { id: "a", image: fileOf("one") });
    const [{ image: other }] = await ann.one(CREATE, { id: "b", image: fileOf("one") });
    const { signedUrl } = image;

    const response = await engine.fetch(signedUrl);
    assert.equal(
      [await response.text(), response.headers.get("cache-control")],
      ["one", "private, max-age=3600"],
    );
    assert.is(await status(image.url), 404);
    assert.is(await status(signedUrl.replace(image.url, other.url)), 404);
    assert.is(await status(signedUrl.replace("expires=1", "expires=2")), 404);
    assert.is(await status(signedUrl.slice(0, -1)), 404);
    await as({ sub: "bob", roles: ["user"] }).is("{ readScan { image { signedUrl } } }", []);

    const read = '{ getScan(id: "a") { image { signedUrl(expiresIn: 60) } } }';
    const brief = (await ann.one(read)).image.signedUrl;
    now += 60_000;
    assert.equal([await status(brief), await status(signedUrl)], [403, 200]);
    assert.is(
      await status((await ann.one(read)).image.signedUrl),
      200,
      "the result cache kept an old address",
    );
    await ann.fails(read.replace("60", "0"), "BAD_USER_INPUT");

    await ann.one(REPLACE, { image: fileOf("two") });
    await ann.one('mutation { deleteScan(input: { id: "b" }) { id } }');
    assert.equal([await status(signedUrl), await status(other.signedUrl)], [404, 404]);
  });
});

test("a live query gives signed addresses, also under read hooks", () => {
  const hooks = {
    Scan: { beforeRead: ({ auth }) => (auth?.sub ? {} : { id: { eq: "none" } }), afterRead: (row) => row },
  };
  return withEngine(OPEN, { hooks }, async ({ engine, as }) => {
    const { seen } = gather(
      engine.as({ sub: "ann" }).subscribe("subscription { readScan { image { signedUrl } } }"),
    );
    await as({ sub: "ann" }).one(CREATE, { id: "a", image: fileOf("one") });
    await eventually(() => seen.at(-1)?.length, 1);
    assert.is(await (await engine.fetch(seen.at(-1)[0].image.signedUrl)).text(), "one");
  });
});

test("a file is sent in parts, and its ETag follows its bytes", () =>
  withServer(OPEN, {}, async ({ one, get, engine }) => {
    const bytes = randomBytes(1_700_000);
    const [
      {
        image: { url },
      },
    ] = await one(CREATE, { id: "a", image: fileOf(bytes) });
    const { headers, body } = await get(url);
    assert.ok(body.equals(bytes));
    assert.ok((await get(url, { range: "bytes=5-600000" })).body.equals(bytes.subarray(5, 600_001)));
    assert.is((await get(url, { "if-none-match": headers.etag })).status, 304);

    const unread = await engine.fetch(url);
    await one(REPLACE, { image: fileOf(bytes.toReversed()) });
    assert.match((await rejection(unread.arrayBuffer())).message, "changed while it was being sent");
    assert.is((await get(url, { "if-none-match": headers.etag })).status, 200);

    await one(REPLACE, { image: fileOf("") });
    assert.is((await get(url)).headers["content-length"], "0");
  }));

test("@constraint limits a file's size and type, in writes, data files and seeds", () => {
  const schema =
    'type Scan { id: ID!  image: File! @constraint(maxSize: 4, contentTypes: ["image/*", "application/pdf"]) }';
  return withEngine(schema, {}, async ({ engine, one, fails }) => {
    await one(CREATE, { id: "a", image: fileOf("1234", "IMAGE/png; x=1") });
    assert.is(
      await fails(REPLACE, "CONSTRAINT_VIOLATION", { image: fileOf("12345") }),
      "Scan.image must have at most 4 bytes.",
    );
    for (const type of ["text/html", "imagery/png", "application/pdfx", "image/png, text/html"])
      assert.is(
        await fails(REPLACE, "CONSTRAINT_VIOLATION", { image: fileOf("1", type) }),
        "Scan.image must have the content type image/* or application/pdf.",
      );
    assert.match(
      (await rejection(engine.load({ Scan: [{ id: "b", image: fileOf("12345") }] }))).message,
      "at most 4 bytes",
    );
    await engine.seed({ count: 2 });
    assert.is((await one("{ readScan { id } }")).length, 3);
  });
});

test("a new constraint is held against the files that are stored, and leaves them whole", () =>
  inFolder(async ({ path }) => {
    const db = (await storeOptions()).db ?? join(path, "scans.sqlite");
    const limited = (size) => `type Scan { id: ID!  image: File @constraint(maxSize: ${size}) }`;
    const options = { db, sandbox: false };
    const [{ image }] = await withEngine(OPEN, options, ({ one }) =>
      one(CREATE, { id: "a", image: fileOf("one") }),
    );
    assert.match((await rejection(withEngine(limited(2), options, () => {}))).message, "at most 2 bytes");
    assert.is(
      await withEngine(limited(3), options, async ({ engine }) => (await engine.fetch(image.url)).text()),
      "one",
    );
  }));

test("a file's constraint that cannot work is refused", async () => {
  for (const [field, message] of [
    ["String @constraint(maxSize: 1)", "are for a `File`"],
    ["File @constraint(maxSize: -1)", "cannot be negative"],
    ['File @constraint(contentTypes: ["png"])', "media types, such as"],
  ])
    assert.match(
      (await rejection(openEngine({ schema: `type A { id: ID!  a: ${field} }` }))).message,
      message,
    );
});

test.run();
