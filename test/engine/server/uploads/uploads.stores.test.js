import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { json } from "node:stream/consumers";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withServer } from "../../../support/listen.js";
import { eventually } from "../../../support/live.js";

const SCHEMA = `
  type Scan @history @softDelete { id: ID!  note: String  image: File @constraint(maxSize: 400000)  back: File }
  type Mutation { keep(image: File!): Scan  attach(image: File!): Boolean @action }`;
const HOOKS = `export default {
  Scan: { beforeCreate: (input) => ({ ...input, note: String(input.image?.data.length) }) },
  Mutation: {
    async keep({ image }, ctx) {
      const create = "mutation ($image: Upload) { createScan(input: { image: $image }) { id } }";
      return (await ctx.execute(create, { image })).data.createScan[0];
    },
    attach: ({ image }, ctx) => ctx.enqueue("later", image).then(() => true),
  },
  jobs: { later() {} },
}`;
const FILE = "{ name contentType size url }";
const CREATE = `mutation ($image: Upload, $back: Upload) {
  createScan(input: { image: $image, back: $back }) { note image ${FILE} back ${FILE} }
}`;
const HEADERS = { "content-type": "multipart/form-data; boundary=edge", "x-requested-with": "test" };
const END = "--edge--\r\n";

const partOf = (headers, content) =>
  Buffer.concat(
    [`--edge\r\ncontent-disposition: form-data; ${headers}\r\n\r\n`, content, "\r\n"].map((each) =>
      Buffer.from(each),
    ),
  );

/** `files` has the rest of the headers, and the content, for each variable. */
function formOf(query, files) {
  const each = (value) => Object.fromEntries(Object.keys(files).map((name) => [name, value(name)]));
  return Buffer.concat([
    partOf('name="operations"', JSON.stringify({ query, variables: each(() => null) })),
    partOf('name="map"', JSON.stringify(each((name) => [`variables.${name}`]))),
    ...Object.entries(files).map(([name, [headers, content]]) =>
      partOf(`name="${name}"; ${headers}`, content),
    ),
    Buffer.from(END),
  ]);
}

/** With no length given, even a small form is spooled. */
async function send(url, body, chunkSize = body.length) {
  const outgoing = request(url, { method: "POST", headers: HEADERS });
  for (let at = 0; at < body.length; at += chunkSize) outgoing.write(body.subarray(at, at + chunkSize));
  const [response] = await once(outgoing.end(), "response");
  return { status: response.statusCode, ...(await json(response)) };
}

const download = async (url, file) => Buffer.from(await (await fetch(new URL(file.url, url))).arrayBuffer());

/** Only Linux shows the files that have no name. */
function spools() {
  const paths = readdirSync("/proc/self/fd").map((name) => `/proc/self/fd/${name}`);
  return paths.filter((path) => existsSync(path) && /sdlite-upload-.*\(deleted\)/.test(readlinkSync(path)));
}

test("a spooled upload is stored as one in memory is, however it is cut into chunks", () =>
  withServer(SCHEMA, { hooks: HOOKS }, async ({ url, engine }) => {
    const tricky = "--edg\r\n--edg\r\r\n-\r\n\r\n--edgE\r\n";
    for (const [headers, content, sizes] of [
      ['filename="a/é %22b%22.txt"\r\nContent-Type: Text/Plain; charset=utf-8', tricky, [1, 7]],
      ['filename="empty"', "", [1000]],
      ['filename="a.bin"\r\ncontent-transfer-encoding: base64', "AAEC", [1000]],
      ['filename="a.png"\r\ncontent-type: image/png', randomBytes(300_001), [70_001]],
    ]) {
      const body = formOf(CREATE, { image: [headers, content], back: ['filename="b"', tricky] });
      async function stored({ data }) {
        const [{ note, image, back }] = data.createScan;
        const { headers } = await fetch(new URL(image.url, url), { method: "HEAD" });
        const bytes = [await download(url, image), await download(url, back)].map((each) =>
          each.toString("hex"),
        );
        return [note, image.name, image.contentType, image.size, headers.get("etag"), ...bytes];
      }
      const held = await engine.fetch("/graphql", { method: "POST", headers: HEADERS, body });
      const expected = await stored(await held.json());
      assert.is(expected.at(-1), Buffer.from(tricky).toString("hex"));
      for (const size of sizes) assert.equal(await stored(await send(url, body, size)), expected);
    }
  }));

test("hooks pass a spooled upload on, and the host's own get its bytes", async () => {
  const bytes = randomBytes(200_000);
  const image = ['filename="a"', bytes];
  await withServer(SCHEMA, { hooks: HOOKS }, async ({ url }) => {
    const kept = await send(
      url,
      formOf(`mutation ($image: Upload!) { keep(image: $image) { image ${FILE} } }`, { image }),
    );
    assert.ok(bytes.equals(await download(url, kept.data.keep.image)));
    const { errors } = await send(
      url,
      formOf("mutation ($image: Upload!) { attach(image: $image) }", { image }),
    );
    assert.match(errors[0].message, "Store bytes in a row");
  });

  const beforeCreate = (input) => ({ ...input, note: String(bytes.equals(input.image.data)) });
  await withServer(
    "type Scan { id: ID!  note: String  image: File  back: File }",
    { hooks: { Scan: { beforeCreate } } },
    async ({ url }) => {
      const [scan] = (await send(url, formOf(CREATE, { image }))).data.createScan;
      assert.is(scan.note, "true");
      assert.ok(bytes.equals(await download(url, scan.image)));
    },
  );
});

test("a scalar of the schema's own gets a spooled upload's bytes", () =>
  withServer("scalar Upload  type Scan { id: ID!  raw: Upload }", {}, async ({ url }) => {
    const create = "mutation ($raw: Upload) { createScan(input: { raw: $raw }) { raw } }";
    const { data } = await send(url, formOf(create, { raw: ['filename="a"', "AB"] }));
    assert.equal(data.createScan[0].raw, { name: "a", contentType: "text/plain", data: { 0: 65, 1: 66 } });
  }));

test("an upload that is too large, cut short or in too many parts is refused", () =>
  withServer(SCHEMA, { hooks: HOOKS, maxBody: 900_000 }, async ({ url, is }) => {
    const sized = (size) => formOf(CREATE, { image: ['filename="a"', Buffer.alloc(size)] });
    async function refusal(body) {
      const { status, errors } = await send(url, body);
      return `${status} ${errors[0].message}`;
    }
    const invalid = "400 The body is not valid multipart/form-data.";
    assert.is(await refusal(sized(400_001)), "200 Scan.image must have at most 400000 bytes.");
    assert.match(await refusal(sized(900_000)), /^413 .*--max-body/);
    assert.is(await refusal(sized(200_000).subarray(0, -END.length)), invalid);
    assert.is(await refusal(Buffer.from("no form")), invalid);
    assert.is(await refusal(Buffer.from(`--edge\r\ncontent-dispo\r\n${END}`)), invalid);
    assert.match(
      await refusal(Buffer.concat(Array(10_001).fill(partOf('name="a"', "")))),
      /^413 .*10,000 parts/,
    );
    await is("{ readScan { id } }", []);
  }));

test("an arriving upload is encrypted in a file with no name, which goes with its request", () =>
  withServer(SCHEMA, { hooks: HOOKS }, async ({ url }) => {
    const body = formOf(CREATE, { image: ['filename="a"', "top secret ".repeat(30_000)] });
    const outgoing = request(url, { method: "POST", headers: HEADERS }).on("error", () => {});
    outgoing.write(body.subarray(0, -END.length));
    await eventually(() => spools().map((path) => readFileSync(path).length > 300_000), [true]);
    assert.not.ok(readFileSync(spools()[0]).includes("secret"));

    outgoing.destroy();
    assert.is((await send(url, body)).data.createScan[0].image.size, 330_000);
    await eventually(spools, []);
  }));

test("with no temporary folder, uploads stay in memory and the log says so once", async () => {
  const lines = [];
  const [{ TMPDIR = tmpdir() }, { error }] = [process.env, console];
  console.error = (line) => lines.push(line);
  try {
    await withServer(SCHEMA, { hooks: HOOKS }, async ({ url }) => {
      const bytes = randomBytes(200_000);
      process.env.TMPDIR = "/no/such/folder";
      for (let round = 0; round < 2; round++) {
        const { data } = await send(url, formOf(CREATE, { image: ['filename="a"', bytes] }));
        assert.ok(bytes.equals(await download(url, data.createScan[0].image)));
      }
    });
  } finally {
    [process.env.TMPDIR, console.error] = [TMPDIR, error];
  }
  assert.is(lines.filter((line) => line.includes("Set TMPDIR")).length, 1);
});

test.run();
