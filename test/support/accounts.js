import * as assert from "uvu/assert";
import { PASSWORD_COST } from "../../engine/features/accounts/passwords.ts";

// Importing this file makes the hashing of passwords cheap, in this process.
Object.assign(PASSWORD_COST, { N: 16, p: 1 });

export const PASSWORD = "correct horse battery";
export const LOGIN = "{ token refreshToken expiresAt account { id email } }";

/** A visitor of `engine.fetch`, or of anything else with a `fetch`, who sends these headers with each request. */
export function visitorOf(engine, headers = {}, url = "http://localhost/graphql") {
  const send = (query, variables) =>
    engine.fetch(
      new Request(url, {
        method: "POST",
        headers: { "content-type": "application/json", ...headers },
        body: JSON.stringify({ query, variables }),
      }),
    );
  const run = async (query, variables) => (await send(query, variables)).json();
  /** The value of the operation's only root field, or else the code of its first error. */
  async function ask(query, variables) {
    const { data, errors } = await run(query, variables);
    return errors ? errors[0].extensions.code : Object.values(data)[0];
  }
  const withHeaders = (more) => visitorOf(engine, { ...headers, ...more }, url);

  /** The login, with a visitor who has its token. */
  async function loggedIn(query) {
    const { data, errors } = await run(query);
    assert.equal(errors, undefined, JSON.stringify(errors));
    const [login] = Object.values(data);
    return { ...login, ...withHeaders({ authorization: `Bearer ${login.token}` }) };
  }

  return {
    send,
    run,
    ask,
    withHeaders,
    loggedIn,
    signUp: (email, more = "") =>
      loggedIn(`mutation { signUp(input: { email: "${email}" ${more} }, password: "${PASSWORD}") ${LOGIN} }`),
    logIn: (email, password = PASSWORD) =>
      loggedIn(`mutation { logIn(email: "${email}", password: "${password}") ${LOGIN} }`),
    /** `"in"`, or the code of the refusal. */
    async tries(email, password = PASSWORD) {
      const answer = await ask(`mutation { logIn(email: "${email}", password: "${password}") { token } }`);
      return answer.token ? "in" : answer;
    },
    refresh: (token) => ask(`mutation { refreshLogin(refreshToken: "${token}") ${LOGIN} }`),
    /** The caller's email, null for a stranger, or the code of the refusal. */
    async who() {
      const me = await ask("{ me { email } }");
      return me?.email ?? me;
    },
  };
}
