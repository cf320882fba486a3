import { SignJWT } from "jose";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { addressOf } from "../../../engine/server/caller-id.ts";
import { RateLimit } from "../../../engine/server/rate-limit.ts";
import { inFolder } from "../../support/cli.js";
import { eventually, openSocket } from "../../support/live.js";

test("a bucket holds one period's requests, and fills evenly", () => {
  const limit = new RateLimit("3/m");
  const waitAt = (seconds, caller = "a") => {
    try {
      return limit.take(caller, seconds * 1000) ?? 0;
    } catch ({ retryAfter }) {
      return retryAfter;
    }
  };
  assert.equal(
    [50, 50, 50, 50, 65, 70, 70, 500, 500].map((time) => waitAt(time)),
    [0, 0, 0, 20, 5, 0, 20, 0, 0],
  );
  assert.is(waitAt(500, "b"), 0);
});

test("an address is the socket's, or with --trust-proxy the last that was forwarded", () => {
  const of = (forwarded, trustProxy = true) =>
    addressOf({ address: "::ffff:127.0.0.1", header: () => forwarded }, { trustProxy });
  assert.is(of("192.0.2.1", false), "127.0.0.1");
  assert.is(of(undefined), "127.0.0.1");
  assert.is(of("192.0.2.1, 192.0.2.2:5000"), "192.0.2.2");
  for (const address of ["2001:db8::1", "[2001:0DB8:0:0:a:b:c:d]:443"])
    assert.is(of(address), "2001:db8:0:0::/64");
});

test("past --rate-limit a caller gets 429, while others and the health check are served", () =>
  inFolder(async ({ file, serve }) => {
    const secret = "a secret that is long enough to be taken";
    const flags = ["--rate-limit", "2/h", "--trust-proxy", "--jwt-secret", secret];
    const { url } = await serve([file("a.graphql", "type Note { id: ID! }"), ...flags]);
    const ask = (headers) => fetch(`${url}?query={__typename}`, { headers });
    const thrice = async (headers) => [
      (await ask(headers)).status,
      (await ask(headers)).status,
      (await ask(headers)).status,
    ];

    assert.equal(await thrice({}), [200, 200, 429]);
    const refused = await ask({});
    const { extensions } = (await refused.json()).errors[0];
    assert.equal(extensions, {
      code: "LIMIT_EXCEEDED",
      retryAfter: Number(refused.headers.get("retry-after")),
    });
    assert.ok(extensions.retryAfter > 1500 && extensions.retryAfter <= 1800);

    const token = await new SignJWT({ sub: "ann" })
      .setProtectedHeader({ alg: "HS256" })
      .sign(Buffer.from(secret));
    assert.equal(await thrice({ authorization: `Bearer ${token}` }), [200, 200, 429]);
    assert.equal(await thrice({ "x-forwarded-for": "192.0.2.1" }), [200, 200, 429]);
    assert.equal(
      await thrice({ "x-forwarded-for": "192.0.2.2", authorization: "Bearer x" }),
      [401, 401, 429],
    );
    assert.is((await fetch(new URL("/files/a", url))).status, 429);
    assert.is((await fetch(new URL("/health", url))).status, 200);

    const socket = await openSocket(url);
    await socket.subscribe("1", "{ __typename }");
    await eventually(() => socket.messages[0]?.payload[0].extensions.code, "LIMIT_EXCEEDED");
    socket.socket.close();
  }));

test.run();
