import { exec, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inFolder } from "../../support/cli.js";
import { eventually, openSocket } from "../../support/live.js";

/** The code blocks of a page that are in one language. */
function blocksOf(page, language) {
  const text = readFileSync(new URL(`../../../docs/${page}`, import.meta.url), "utf8");
  return [...text.matchAll(/^```(.*)\n([^]*?)^```/gm)].flatMap(([, each, code]) =>
    each === language ? code : [],
  );
}

/** Serves a page's schema, and gives its curl command with that server's address. */
const onPage = (page, use) => () =>
  inFolder(async (folder) => {
    folder.file("schema.graphql", blocksOf(page, "graphql")[0]);
    const server = await folder.serve(["schema.graphql"]);
    const curl = blocksOf(page, "sh").find((code) => code.startsWith("curl"));
    await use(server, curl.replace("http://127.0.0.1:4000/graphql", `--noproxy '*' ${server.url}`), folder);
  });

test(
  "the upload in serving.md stores a file that its url serves",
  onPage("serving.md", async (server, curl, { path, file }) => {
    file("cat.png", "meow");
    const { stdout } = await promisify(exec)(curl, { cwd: path });
    const { url, ...image } = JSON.parse(stdout).data.createPhoto[0].image;
    assert.equal(image, { name: "cat.png", size: 4 });
    const response = await fetch(new URL(url, server.url));
    assert.equal([response.headers.get("content-type"), await response.text()], ["image/png", "meow"]);
  }),
);

test(
  "the subscriptions in subscriptions.md follow a todo",
  onPage("subscriptions.md", async (server, curl) => {
    const socket = await openSocket(server.url);
    const [live, deleted] = blocksOf("subscriptions.md", "graphql fragment");
    await socket.subscribe("deleted", deleted);
    await server.post(
      `mutation { createList(input: { name: "Home", todos: { create: [{ id: "t", text: "sweep" }] } }) { id } }`,
    );
    await socket.subscribe("live", live);
    await eventually(() => socket.results("live"), [[{ name: "Home", todos_aggregate: { count: 1 } }]]);

    let printed = "";
    const reader = spawn("sh", ["-c", `exec ${curl}`]);
    reader.stdout.on("data", (chunk) => (printed += chunk));
    await eventually(() => printed, `:\n\nevent: next\ndata: {"data":{"readTodo":[{"text":"sweep"}]}}\n\n`);
    reader.kill();

    await server.post(`mutation { deleteTodo(input: { id: "t" }) { id } }`);
    await eventually(() => socket.results("deleted"), [{ text: "sweep", list: { name: "Home" } }]);
    await eventually(() => socket.results("live").at(-1), []);
  }),
);

test.run();
