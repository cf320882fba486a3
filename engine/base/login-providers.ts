import { didYouMean } from "../../schema/did-you-mean.ts";
import { badInput } from "./engine-error.ts";

/** Someone else's service that people log in with. */
export interface LoginProvider {
  /** `google`, `microsoft`, `github`, or any name for one that has an `issuer`. */
  readonly name: string;
  readonly clientId: string;
  /** A public client has none. */
  readonly clientSecret?: string | undefined;
  /** The URL of an OpenID Connect issuer. */
  readonly issuer?: string | undefined;
  /** For Microsoft: `common` (the default), `organizations`, `consumers`, or a tenant's id or domain. */
  readonly tenant?: string | undefined;
  /** How the secret is sent. By default it is `post`, where the issuer offers that. */
  readonly clientAuth?: "post" | "basic" | undefined;
}

/** Each may also be text, as in the flag: `github client-id=… client-secret=…`. */
export type LoginProviders = string | LoginProvider | readonly (string | LoginProvider)[];

const PRESET_NAMES = ["google", "microsoft", "github"] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

const SETTINGS = ["clientId", "clientSecret", "issuer", "tenant", "clientAuth"];
const EXAMPLE = "github client-id=ID client-secret=SECRET";

/** The providers by name. An error never shows a setting's value, which may be a secret. */
export function readLoginProviders(given: LoginProviders = []): Map<string, LoginProvider> {
  const providers = new Map<string, LoginProvider>();
  for (const each of [given].flat()) {
    const provider = typeof each === "string" ? fromText(each) : each;
    if (typeof provider.name !== "string" || !/^[a-z][a-z\d_-]{0,39}$/.test(provider.name))
      throw badInput(`A login provider starts with its name, in lower case, as in "${EXAMPLE}".`);
    const fault = providers.has(provider.name) ? "is given twice." : faultOf(provider);
    if (fault) throw badInput(`The login provider ${provider.name} ${fault}`);
    providers.set(provider.name, provider);
  }
  return providers;
}

export function isPreset(name: string): name is PresetName {
  return PRESET_NAMES.some((preset) => preset === name);
}

/** Whether nobody on the network can read or change what is sent to this address. */
export function isSecureUrl({ protocol, hostname }: URL): boolean {
  const isLoopback = /^(([\w-]+\.)*localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
  return protocol === "https:" || (protocol === "http:" && isLoopback);
}

function fromText(text: string): LoginProvider {
  const [name, ...words] = text.trim().split(/\s+/);
  // It may be the rest of a secret, which an error must not show as a name.
  if (words.length === 0 && !isPreset(name!))
    throw badInput(
      `A login provider starts with its name, and then has settings, as in "${EXAMPLE}". In ENGINE_LOGIN_PROVIDER, put a value that has a comma in quotes: client-secret="a,b".`,
    );
  const settings = new Map<string, string>();
  for (const word of words) {
    const [, setting, value] = /^([a-z_-]{1,20})=(.*)$/i.exec(word) ?? [];
    const key = setting?.replace(/[-_]([a-z])/g, (_, letter: string) => letter.toUpperCase());
    if (!key || key === "name" || settings.has(key))
      throw badInput(`A login provider is a name and then each setting once, as in "${EXAMPLE}".`);
    // No shell removes the quotes inside a variable's value.
    settings.set(key, value!.replace(/^(["'])(.*)\1$/, "$2"));
  }
  return { ...Object.fromEntries(settings), name } as LoginProvider;
}

function faultOf({ name, ...settings }: LoginProvider): string | undefined {
  for (const [key, value] of Object.entries(settings)) {
    if (!SETTINGS.includes(key)) return `has no setting "${key}".${didYouMean(key, SETTINGS)}`;
    // An empty value is most often a variable that is not set.
    if (value !== undefined && (typeof value !== "string" || value === "")) return `needs text for ${key}.`;
  }
  const { clientId, clientSecret, issuer, tenant, clientAuth = "post" } = settings;
  if (!clientId) return "needs a client-id.";
  if (clientAuth !== "post" && clientAuth !== "basic") return "takes post or basic for client-auth.";
  if (tenant !== undefined && name !== "microsoft") return "takes no tenant: only microsoft does.";
  if (tenant !== undefined && !/^\w[\w.-]*$/.test(tenant))
    return "takes common, organizations, consumers, or a tenant's id or domain for tenant.";
  if (isPreset(name)) {
    if (issuer) return "is a preset, which takes no issuer. Give yours another name.";
    return clientSecret ? undefined : "needs a client-secret.";
  }
  if (!issuer)
    return `needs an issuer, since it is none of ${PRESET_NAMES.join(", ")}.${didYouMean(name, PRESET_NAMES)}`;
  if (!URL.canParse(issuer) || !isSecureUrl(new URL(issuer)) || /[?#@]/.test(issuer))
    return "takes an https:// URL for issuer, or an http:// one on this machine.";
  return issuer.includes("/.well-known/") ? "takes its issuer without /.well-known/…." : undefined;
}
