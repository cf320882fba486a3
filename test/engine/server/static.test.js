import { randomBytes } from "node:crypto";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../support/cli.js";
import { withServer } from "../../support/listen.js";

const SCHEMA = "type Note { id: ID!  text: String }";

function withFrontEnd(files, use) {
  return inFolder(({ path, file }) => {
    for (const [name, content] of Object.entries(files)) file(`public/${name}`, content);
    return withServer(SCHEMA, { listen: { static: join(path, "public") } }, (server) =>
      use({ ...server, path, file }),
    );
  });
}

test("a path gets its file, its folder's index, or the app's page, and a missing asset gets 404", () =>
  withFrontEnd(
    {
      "index.html": "app",
      "about.html": "about",
      "docs/index.html": "docs",
      "é b.txt": "text",
      "files/a/b.txt": "own",
      empty: "",
    },
    async ({ get }) => {
      const paths = [
        "/",
        "/about",
        "/docs/",
        "/%C3%A9%20b.txt?v=1",
        "/files/a/b.txt",
        "/empty",
        "/notes/7",
        "/studio/x",
      ];
      const bodies = await Promise.all(paths.map(async (path) => `${(await get(path)).body}`));
      assert.equal(bodies, ["app", "about", "docs", "text", "own", "", "app", "app"]);
      assert.is(`${(await get("/users/ann.lee", { accept: "text/html" })).body}`, "app");
      assert.is((await get("/docs?a=1")).headers.location, "./docs/?a=1");
      assert.is((await get("/gone.js")).status, 404);
      assert.is((await get("/about", {}, "POST")).status, 405);
      assert.is(`${(await get("/health")).body}`, '{"status":"ok"}');
      assert.match(`${(await get("/_studio/")).body}`, "SDLite studio");
      assert.is((await get("/_studio/studio/status")).status, 200);
      assert.is((await get("/_studio")).headers.location, "_studio/");
    },
  ));

test("dot files and what lies outside the folder are never served", () =>
  withFrontEnd(
    { "index.html": "app", ".env": "secret", ".git/config": "secret" },
    async ({ get, path, file }) => {
      symlinkSync(file("outside.txt", "secret"), join(path, "public/link.txt"));
      symlinkSync(join(path, "public/.env"), join(path, "public/env.txt"));
      const paths = [
        "/.env",
        "/%2eenv",
        "/.git/config",
        "/../outside.txt",
        "/..%2foutside.txt",
        "/..%5coutside.txt",
        "/link.txt",
        "/env.txt",
        `/${path}/outside.txt`,
        "/a%00.txt",
        "/%zz",
      ];
      for (const each of paths) assert.is((await get(each)).status, 404, each);
    },
  ));

test("a folder that holds the database or the schema is refused", () =>
  inFolder(({ file, run }) => {
    const { status, stderr } = run(["serve", file("a.graphql", SCHEMA), "--static", "."]);
    assert.is(status, 1);
    assert.match(stderr, /--static \. would let anyone download \S+a\.sqlite/);
    assert.match(
      run(["serve", "a.graphql", "--static", ".", "--db", ":memory:"]).stderr,
      "download a.graphql",
    );
  }));

test("hashed names are kept for good, and others are asked for again", () => {
  const kept = ["assets/index-BxK3_a9Z.js", "main.4f3a9c1b.css", "_next/static/a.js"];
  const asked = ["index.html", "report-20240131.css", "assets/app-settings.js", "assets/app-Settings.js"];
  return withFrontEnd(
    Object.fromEntries([...kept, ...asked].map((name) => [name, "1"])),
    async ({ get, file }) => {
      for (const name of [...kept, ...asked])
        assert.is(
          (await get(`/${name}`)).headers["cache-control"],
          kept.includes(name) ? "public, max-age=31536000, immutable" : "no-cache",
          name,
        );
      const held = { "if-none-match": (await get("/")).headers.etag };
      assert.is((await get("/", held)).status, 304);
      file("public/index.html", "22");
      assert.is(`${(await get("/", held)).body}`, "22");
    },
  );
});

test("a large file is sent whole, by a range, or as headers alone", () => {
  const film = randomBytes(3_000_000);
  return withFrontEnd({ "film.mp4": film }, async ({ get }) => {
    assert.ok((await get("/film.mp4", { "accept-encoding": "gzip" })).body.equals(film));
    assert.ok(
      (await get("/film.mp4", { range: "bytes=70000-199999" })).body.equals(film.subarray(70000, 200000)),
    );
    assert.is((await get("/film.mp4", { range: "bytes=1-", "if-range": '"old"' })).status, 200);
    const { headers, body } = await get("/film.mp4", {}, "HEAD");
    assert.equal(
      [headers["content-type"], headers["content-length"], body.length],
      ["video/mp4", "3000000", 0],
    );
  });
});

test("a long answer is compressed as the client accepts and keeps its tag, and a short one is not", () =>
  withServer(
    SCHEMA,
    { rows: { Note: [{ id: "a", text: "milk ".repeat(2000) }] }, cors: "*" },
    async ({ get }) => {
      const long = "/graphql?query={readNote{text}}";
      const plain = await get(long);
      const gzip = await get(long, { "accept-encoding": "br, gzip", origin: "http://app.localhost" });
      assert.ok(gunzipSync(gzip.body).equals(plain.body) && gzip.body.length < 500);
      assert.equal(
        [plain.headers.vary, gzip.headers.vary],
        ["Origin, Accept-Encoding", "Origin, Accept-Encoding"],
      );
      assert.is(gzip.headers.etag, `W/${plain.headers.etag}`);
      // A cache finds its copy by the tag of a 304, and takes the other headers over.
      const { status, headers } = await get(long, {
        "accept-encoding": "gzip",
        "if-none-match": gzip.headers.etag,
      });
      assert.equal([status, headers.etag, headers.vary], [304, gzip.headers.etag, "Accept-Encoding, Origin"]);
      assert.ok(
        brotliDecompressSync((await get(long, { "accept-encoding": "gzip;q=0, *" })).body).equals(plain.body),
      );
      assert.ok((await get(long, { "accept-encoding": "identity" })).body.equals(plain.body));
      assert.is(
        (await get("/graphql?query={readNote{id}}", { "accept-encoding": "gzip" })).headers[
          "content-encoding"
        ],
        undefined,
      );
    },
  ));

test.run();
