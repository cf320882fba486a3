import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { begin } from "../../../../engine/execute/execute.ts";
import { transact } from "../../../../engine/execute/write/transact.ts";
import { enqueue } from "../../../../engine/features/jobs/enqueue.ts";
import { runDueJobs } from "../../../../engine/features/jobs/jobs.ts";
import { listJobs, retryJob } from "../../../../engine/features/jobs/list-jobs.ts";
import { closeRuntime, openRuntime } from "../../../../engine/open-runtime.ts";
import { storeOptions } from "../../../support/engine.js";
import { withLog } from "../../../support/log.js";
import { rejection } from "../../../support/rejection.js";
import { withSmtp } from "../../../support/smtp.js";

const MAIL = { to: "ada@example.com", subject: "Welcome", text: "Your code is 1234." };
const hooks = { jobs: { send: (mail, ctx) => ctx.mail(mail) } };

async function withRuntime(options, use) {
  return withLog(async (log) => {
    const sources = [new Source("type Note { id: ID! }")];
    const { runtime } = await openRuntime(sources, { ...(await storeOptions()), hooks, ...options });
    try {
      await use(runtime, log);
    } finally {
      await closeRuntime(runtime);
    }
  });
}

function mailThen(runtime, next = () => {}) {
  const execution = begin(runtime, undefined);
  return transact(execution, () => enqueue(execution, "send", MAIL).then(next));
}

test("a job's mail is sent only if its transaction commits, and its text is not kept", () =>
  withSmtp((smtp) =>
    withRuntime({ smtp: smtp.url }, async (runtime) => {
      await rejection(mailThen(runtime, () => Promise.reject(new Error("Undone."))));
      assert.equal(await listJobs(runtime), []);
      await mailThen(runtime);
      assert.equal(smtp.mails, []);

      assert.equal(await runDueJobs(runtime), { succeeded: 1, failed: 0 });
      const [{ raw, ...envelope }] = smtp.mails;
      assert.equal(envelope, { from: "app@example.com", to: ["ada@example.com"] });
      assert.match(raw, /Subject: Welcome\r\n[^]*\r\n\r\nYour code is 1234\./);
      assert.equal(
        (await listJobs(runtime)).map(({ name, state, args }) => [name, state, args]),
        [
          ["sdlite:mail", "done", { from: "app@example.com", to: [MAIL.to], subject: "Welcome" }],
          ["send", "done", null],
        ],
      );
    }),
  ));

test("a job that throws backs off, is kept when it fails for good, and can be retried", () => {
  let now = Date.UTC(2030, 0, 1);
  return withSmtp((smtp) =>
    withRuntime({ smtp: smtp.url, now: () => now }, async (runtime) => {
      smtp.refusing = true;
      await mailThen(runtime);
      const waits = [];
      let job;
      do {
        assert.equal(await runDueJobs(runtime), { succeeded: 0, failed: 1 });
        [job] = await listJobs(runtime);
        waits.push((Date.parse(job.at) - now) / 1000);
        now = Date.parse(job.at);
      } while (job.state === "waiting");
      assert.equal(waits, [2, 6, 18, 54, 162, 486, 1458, 4374, 13122, 0]);
      assert.match(job.error, /451 Try later/);

      now += 365 * 86_400_000;
      assert.equal(await runDueJobs(runtime), { succeeded: 0, failed: 0 });
      smtp.refusing = false;
      assert.equal([await retryJob(runtime, job.id), await retryJob(runtime, "other")], [true, false]);
      assert.equal(await runDueJobs(runtime), { succeeded: 1, failed: 0 });
      assert.is(smtp.mails.length, 1);

      now += 2 * 86_400_000;
      await runDueJobs(runtime);
      assert.equal(await listJobs(runtime), []);
    }),
  );
});

test("without a mail server, a mail goes to the log", () =>
  withRuntime({}, async (runtime, log) => {
    await mailThen(runtime);
    await runDueJobs(runtime);
    assert.equal(log, [
      "mail to ada@example.com (not sent, since there is no --smtp): Welcome\n    Your code is 1234.",
    ]);
  }));

test("an engine with no jobs of its own leaves those of others, and says so", () =>
  withRuntime({ hooks: undefined }, async (runtime, log) => {
    await mailThen(runtime);
    assert.equal(await runDueJobs(runtime), { succeeded: 0, failed: 0 });
    assert.equal(log, ['warning: jobs named "send" are waiting, and the hooks have no such job.']);
  }));

test.run();
