// Runs the environment of docs/relay.md on Relay's own store.
import { readFileSync } from "node:fs";
import { parse } from "graphql";
import relay from "relay-runtime";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { withServer } from "../../support/listen.js";

const page = readFileSync(new URL("../../../docs/relay.md", import.meta.url), "utf8");
const block = (info) => new RegExp(`^\`\`\`${info}\\n([^]*?)^\`\`\`$`, "m").exec(page)[1];
const { nodeInterfaceIdField: ID, nodeInterfaceIdVariableName: ARGUMENT } = JSON.parse(
  block("json config"),
).schemaConfig;

function environmentOf(code, url) {
  const body = code.replace(/^import (.*) from .*/, "const $1 = relay;").replace("export ", "");
  return new Function("relay", `${body} return createEnvironment;`)(relay)(url);
}

/** What Relay's compiler would write for an operation. `shapes` gives each linked field's type, in brackets for a list. */
function operationOf(text, shapes) {
  const selectionsOf = ({ selections }) =>
    selections.map(({ name: { value: name }, selectionSet }) => {
      if (!selectionSet) return { kind: "ScalarField", name };
      const [concreteType] = [shapes[name]].flat();
      return {
        kind: "LinkedField",
        name,
        concreteType,
        plural: Array.isArray(shapes[name]),
        selections: selectionsOf(selectionSet),
      };
    });
  const [{ operation, selectionSet }] = parse(text).definitions;
  const node = { name: "Test", argumentDefinitions: [], selections: selectionsOf(selectionSet) };
  const params = { cacheID: text, id: null, metadata: {}, name: "Test", operationKind: operation, text };
  const request = {
    kind: "Request",
    fragment: { ...node, kind: "Fragment", type: "Query" },
    operation: { ...node, kind: "Operation" },
    params,
  };
  return relay.createOperationDescriptor(request, {});
}

const rows = { Author: [{ id: 1, name: "Ann" }], Post: [{ id: 1, title: "Hello", author: 1 }] };

test("Relay keeps rows of one id apart, and a mutation updates what a query showed", () =>
  withServer(block("graphql"), { rows }, async ({ url, is }) => {
    const environment = environmentOf(block("js"), url);
    const read = operationOf(`{ readPost { ${ID} id title author { ${ID} id name } } }`, {
      readPost: ["Post"],
      author: "Author",
    });
    await environment.execute({ operation: read }).toPromise();
    const write = operationOf(`mutation { updateAuthor(input: { id: 1, name: "Anna" }) { ${ID} name } }`, {
      updateAuthor: ["Author"],
    });
    await environment.executeMutation({ operation: write }).toPromise();

    const [post] = environment.lookup(read.fragment).data.readPost;
    assert.equal([post.title, post.author.name], ["Hello", "Anna"]);
    const source = environment.getStore().getSource();
    assert.equal(
      [post, post.author].map((row) => source.get(row[ID]).__typename),
      ["Post", "Author"],
    );
    await is(`{ node(${ARGUMENT}: "${post[ID]}") { __typename } }`, { __typename: "Post" });
  }));

test.run();
