import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../../engine/index.ts";
import { PASSWORD, visitorOf } from "../../../support/accounts.js";
import { eventually, query, startPostgres } from "../../../support/postgres.js";

const schema = "type Person @accounts { id: ID!  email: Email! }";
const ANN = "ann@example.com";

test("a replica that has fallen behind brings back no ended login and no old password", async () => {
  const primary = await startPostgres();
  const engines = [];
  try {
    const standby = await primary.addStandby();
    for (let count = 0; count < 2; count++)
      engines.push(await openEngine({ schema, db: primary.url, replica: standby.url, noJobs: true }));
    const ann = await visitorOf(engines[0]).signUp(ANN);
    const there = visitorOf(engines[1]);
    const whoHas = (token) => there.withHeaders({ authorization: `Bearer ${token}` }).who();
    const readsOnStandby =
      "select from pg_stat_activity where application_name = 'sdlite' and query like '%\"Person\"%'";
    await eventually(
      async () =>
        (await there.ask("{ readPerson { id } }")).length === 1 &&
        (await query(standby.url, readsOnStandby)).length > 0,
    );
    assert.is(await whoHas(ann.token), ANN);

    await query(standby.url, "select pg_wal_replay_pause()");
    const { token } = await ann.ask(
      `mutation { changePassword(oldPassword: "${PASSWORD}", newPassword: "another secret") { token } }`,
    );
    assert.equal(
      [
        await whoHas(ann.token),
        await whoHas(token),
        await there.tries(ANN),
        await there.tries(ANN, "another secret"),
      ],
      ["UNAUTHENTICATED", ANN, "UNAUTHENTICATED", "in"],
    );
  } finally {
    for (const engine of engines) await engine.close();
    await primary.stop();
  }
});

test.run();
