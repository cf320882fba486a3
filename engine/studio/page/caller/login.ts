import type { AccountNames } from "../../status.ts";
import { Client } from "../api/client.ts";
import { claimsOf } from "../shell/token.ts";

export interface Login {
  readonly email: string;
  readonly refreshToken: string;
  /** By this browser's clock, which may differ from the server's. */
  readonly renewAt: number;
  readonly names: AccountNames;
}

interface Tokens {
  readonly token: string;
  readonly refreshToken: string;
}

interface SignedIn {
  readonly token: string;
  readonly login: Login;
}

/** The share of a token's life after which it is refreshed. */
const USED = 2 / 3;

export async function signIn(names: AccountNames, email: string, password: string): Promise<SignedIn> {
  const { result } = await new Client("").demand<{ result: Tokens }>("graphql", {
    query: `mutation StudioLogIn($email: ${names.emailType}, $password: String!) { result: ${names.logIn}(email: $email, password: $password) { token refreshToken } }`,
    variables: { email, password },
  });
  return signedIn(result, { email, names });
}

export async function refreshed(login: Login): Promise<SignedIn | "ended" | "unreachable"> {
  const { data, errors } = await new Client("").send<{ result: Tokens }>("graphql", {
    query: `mutation StudioRefresh($token: String!) { result: ${login.names.refreshLogin}(refreshToken: $token) { token refreshToken } }`,
    variables: { token: login.refreshToken },
  });
  if (data?.result) return signedIn(data.result, login);
  return errors?.[0]?.extensions?.code === "UNAUTHENTICATED" ? "ended" : "unreachable";
}

/** Ends the client's login on the server. One that has ended already is no failure. */
export async function signOut(client: Client, names: AccountNames): Promise<void> {
  const { errors } = await client.send("graphql", { query: `mutation StudioLogOut { ${names.logOut} }` });
  if (errors && errors[0]!.extensions?.code !== "UNAUTHENTICATED") throw new Error(errors[0]!.message);
}

function signedIn(
  { token, refreshToken }: Tokens,
  { email, names }: Pick<Login, "email" | "names">,
): SignedIn {
  const { iat, exp } = claimsOf(token) as { iat: number; exp: number };
  return { token, login: { email, names, refreshToken, renewAt: Date.now() + (exp - iat) * 1000 * USED } };
}
