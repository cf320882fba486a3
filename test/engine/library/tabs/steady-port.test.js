import { test } from "uvu";
import * as assert from "uvu/assert";
import { connectPort } from "../../../../engine/library/port/connect-port.ts";
import { SteadyPort } from "../../../../engine/library/tabs/steady-port.ts";

/** Attaches a host that the test plays. */
function hostOn(port) {
  const heard = [];
  const line = { postMessage: (message) => heard.push(message), close() {} };
  port.attach(line, { actions: [], routes: [] });
  return {
    heard,
    say: (data) => line.onmessage({ data }),
    requests: () => heard.filter(({ request }) => request).map(({ request }) => request),
  };
}

test("the next host gets the writes that a closing host did not take, and none that it took", async () => {
  const port = new SteadyPort();
  const client = connectPort(port);
  const first = hostOn(port);
  const taken = client.execute("mutation { taken }");
  const unread = client.subscribe("mutation { unread }");
  const crossing = client.subscribe("mutation { crossing }").next();
  await null;
  first.say({ taken: 2 });
  first.say({ sdlite: "end", id: first.heard.at(-1).id });
  void client.execute("mutation { late }");
  assert.is(first.requests().length, 3);

  port.detach();
  const second = hostOn(port);
  assert.equal(
    second.requests().map(({ operation }) => operation),
    ["mutation { crossing }", "mutation { late }"],
  );
  second.say({ sdlite: "result", id: second.heard[0].id, result: { data: 1 } });
  assert.equal((await crossing).value, { data: 1 });
  for (const { errors } of [await taken, (await unread.next()).value])
    assert.match(errors[0].message, "either stored whole or not at all");
  assert.is((await unread.next()).done, true);
});

test("a live query starts again with the variables that it was given, whatever became of their object", () => {
  const port = new SteadyPort();
  hostOn(port);
  const variables = { id: 1 };
  connectPort(port).subscribe("subscription ($id: Int) { getNote(id: $id) { text } }", variables);
  variables.id = 2;
  port.detach();
  assert.equal(hostOn(port).requests()[0].variables, { id: 1 });
});

test("a write's event stream that has begun is completed with the failure, so that no client retries", async () => {
  const port = new SteadyPort();
  const host = hostOn(port);
  const post = port.postMessage.bind(port);
  port.postMessage = (message) => {
    post(message);
    if (host.heard.length !== 2) return;
    queueMicrotask(() =>
      host.say({ sdlite: "result", id: message.id, result: { status: 200, headers: [] } }),
    );
  };
  const response = await connectPort(port).fetch("/graphql", {
    method: "POST",
    body: JSON.stringify({ query: "mutation { write }" }),
  });
  port.postMessage = post;
  port.detach();
  assert.match(await response.text(), /^event: next\ndata: .*"UNAVAILABLE".*\n\nevent: complete\ndata:\n\n$/);
});

test.run();
