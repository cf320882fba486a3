import { LOGIN } from "./accounts.js";

/** No socket is there: the tests only read the address that a provider sends people back to. */
export const PAGE = "http://localhost:5173";
export const BACK = `${PAGE}/back`;

/** `{ url, flow }`, or the code of the refusal. */
export function start(visitor, provider, redirectTo = BACK) {
  return visitor.ask(
    "mutation ($provider: String!, $redirectTo: String!) { startProviderLogin(provider: $provider, redirectTo: $redirectTo) { url flow } }",
    { provider, redirectTo },
  );
}

/** The login, or the code of the refusal. */
export function finish(visitor, { flow, url }, input) {
  const [declared, given] = input ? [", $input: ProviderSignUpInput", ", input: $input"] : ["", ""];
  return visitor.ask(
    `mutation ($flow: String!, $url: String!${declared}) { logInWithProvider(flow: $flow, url: $url${given}) ${LOGIN} }`,
    { flow, url, input },
  );
}
