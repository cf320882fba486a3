import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";

/**
 * A mail server on loopback, for the length of one function. `mails` gets `{ from, to, raw }` for each mail, with
 * quoted-printable text decoded. While `refusing` is set, it answers each recipient with a temporary failure.
 */
export async function withSmtp(use) {
  const smtp = { mails: [], refusing: false };
  const server = new SMTPServer({
    logger: false,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ username, password }, _session, done) =>
      password === "p@ss/word" ? done(null, { user: username }) : done(new Error("Wrong password")),
    onRcptTo: (_address, _session, done) =>
      done(smtp.refusing ? Object.assign(new Error("Try later"), { responseCode: 451 }) : null),
    async onData(stream, { envelope }, done) {
      const raw = (await text(stream))
        .replaceAll("=\r\n", "")
        .replace(/=([\dA-F]{2})/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
      smtp.mails.push({
        from: envelope.mailFrom.address,
        to: envelope.rcptTo.map(({ address }) => address),
        raw,
      });
      done();
    },
  });
  // A client that is killed resets its connection.
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  smtp.url = `smtp://app%40example.com:p%40ss%2Fword@127.0.0.1:${server.server.address().port}`;
  try {
    return await use(smtp);
  } finally {
    await new Promise((resolve) => server.close(resolve));
  }
}
