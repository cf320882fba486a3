import type { ServerMetadata } from "openid-client";
import { isObject } from "../../../base/is-object.ts";
import { isPreset, type LoginProvider, type PresetName } from "../../../base/login-providers.ts";

type Claims = Readonly<Record<string, unknown>>;

/** Who a provider says has logged in. */
export interface Profile {
  readonly issuer: string;
  /** What the issuer knows the person by, for good. An address can pass to someone else. */
  readonly subject: string;
  readonly email: string | undefined;
  /** Whether the provider vouches that the address is this person's. */
  readonly verified: boolean;
  readonly name: string | undefined;
}

/** What can be asked once the code has been exchanged. */
export interface Grant {
  /** Those of the ID token, which has been verified. */
  readonly claims: Claims;
  userInfo(): Promise<Claims>;
  /** JSON from the provider's API, as the person. */
  get(url: string): Promise<unknown>;
}

/** All that differs from one provider to the next. */
export interface Preset {
  /** An issuer to discover, or the endpoints of a provider that has OAuth without OpenID Connect. */
  server(provider: LoginProvider): string | ServerMetadata;
  readonly scope: string;
  profile(grant: Grant, provider: LoginProvider): Promise<Profile>;
}

const OPENID_SCOPE = "openid email profile";
const GITHUB = "https://github.com/login/oauth";
/** The tenant of every personal Microsoft account. */
const CONSUMERS = "9188040d-6c67-4c5b-b112-36a304b66dad";

const ANY_ISSUER: Preset = {
  server: ({ issuer }) => issuer!,
  scope: OPENID_SCOPE,
  async profile({ claims, userInfo }) {
    // An address and the word that it is verified must come from the same place.
    const isWhole = claims.email !== undefined && claims.email_verified !== undefined;
    const info = isWhole ? claims : await userInfo();
    const { email, email_verified } = info.email === undefined ? claims : info;
    return profileOf({ name: info.name, ...claims, email }, isTrue(email_verified));
  },
};

const PRESETS: Record<PresetName, Preset> = {
  google: {
    server: () => "https://accounts.google.com",
    scope: OPENID_SCOPE,
    // Google checks an address that it does not host only once, and it may have changed hands since.
    async profile({ claims }) {
      const isHosted = Boolean(claims.hd) || /@(gmail|googlemail)\.com$/i.test(String(claims.email));
      return profileOf(claims, isTrue(claims.email_verified) && isHosted);
    },
  },

  microsoft: {
    // Where many tenants may log in, each is an issuer: openid-client holds `iss` against the token's `tid`.
    server: ({ tenant = "common" }) => `https://login.microsoftonline.com/${tenant}/v2.0`,
    scope: OPENID_SCOPE,
    // Any tenant's admin can put any address in `email`. Only `xms_edov` says that its domain's owner agrees.
    async profile({ claims }, { tenant }) {
      if (tenant?.toLowerCase() === "organizations" && claims.tid === CONSUMERS)
        throw new Error("it is a personal account, and the tenant is organizations");
      return profileOf(claims, isTrue(claims.xms_edov));
    },
  },

  github: {
    server: () => ({
      issuer: GITHUB,
      authorization_endpoint: `${GITHUB}/authorize`,
      token_endpoint: `${GITHUB}/access_token`,
      token_endpoint_auth_methods_supported: ["client_secret_post"],
    }),
    scope: "user:email",
    // The `email` of a user is only what their public page shows, and their `login` can be renamed.
    async profile({ get }) {
      const [user, emails] = await Promise.all([
        get("https://api.github.com/user"),
        get("https://api.github.com/user/emails?per_page=100"),
      ]);
      if (!isObject(user) || !Number.isSafeInteger(user.id) || !Array.isArray(emails))
        throw new Error("its API named no user");
      const primary = emails.filter(isObject).find((each) => each.primary === true);
      const claims = { iss: GITHUB, sub: user.id, email: primary?.email, name: user.name ?? user.login };
      return profileOf(claims, primary?.verified === true);
    },
  },
};

export function presetOf({ name }: LoginProvider): Preset {
  return isPreset(name) ? PRESETS[name] : ANY_ISSUER;
}

function profileOf({ iss, sub, email, name }: Claims, verified: boolean): Profile {
  const text = (value: unknown): string | undefined =>
    typeof value === "string" && /^\P{Cc}+$/u.test(value) ? value : undefined;
  return {
    issuer: String(iss),
    subject: String(sub),
    email: text(email),
    verified: verified && text(email) !== undefined,
    name: text(name),
  };
}

/** Cognito writes a Boolean claim as "true", and Microsoft at times as "1". */
function isTrue(claim: unknown): boolean {
  return claim === true || claim === "true" || claim === "1";
}
