import { badInput } from "../../base/engine-error.ts";
import { isObject } from "../../base/is-object.ts";
import type { Call } from "./fetch.ts";

const FORM = "application/x-www-form-urlencoded;charset=UTF-8";
const OPTIONS = ["method", "headers", "body", "redirect"];

/** Reads the arguments of `ctx.fetch`. */
export function fetchCallOf(address: unknown, init: unknown): Call {
  if (!URL.canParse(String(address)) || !isObject(init))
    throw badInput(
      'It takes a whole URL and options, as in ("https://api.example.com/", { method: "POST" }).',
    );
  const other = Object.keys(init).find((name) => init[name] !== undefined && !OPTIONS.includes(name));
  if (other) throw badInput(`It has no option "${other}". It takes ${OPTIONS.join(", ")}.`);
  const { method = "GET", redirect = "follow" } = init;
  if (redirect !== "follow" && redirect !== "manual" && redirect !== "error")
    throw badInput('redirect is "follow", "manual" or "error".');

  const headers = headersOf(init.headers);
  const call = {
    url: new URL(String(address)),
    method: String(method).toUpperCase(),
    headers,
    redirect,
  } as const;
  const body = init.body ?? undefined;
  if (body === undefined || typeof body === "string" || body instanceof Uint8Array) return { ...call, body };
  if (body instanceof ArrayBuffer) return { ...call, body: new Uint8Array(body) };

  // The sandbox's own URLSearchParams arrives as { $form }.
  const form = body instanceof URLSearchParams ? String(body) : isObject(body) && body.$form;
  if (typeof form !== "string")
    throw badInput("A body is text, bytes or URLSearchParams. For JSON, use JSON.stringify.");
  if (!headers.has("content-type")) headers.set("content-type", FORM);
  return { ...call, body: form };
}

function headersOf(given: unknown): Headers {
  try {
    return new Headers((given ?? undefined) as HeadersInit | undefined);
  } catch {
    // The platform's message would show the value, which may be a key.
    throw badInput("headers is an object of valid names and of texts without line breaks.");
  }
}
