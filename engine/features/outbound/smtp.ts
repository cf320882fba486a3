import nodemailer, { type SendMailOptions } from "nodemailer";
import type { Mail } from "./mail-message.ts";

/** Sends one mail on a connection of its own, and gives the addresses that the server refused. */
export async function sendBySmtp(url: string, mail: Mail, timeout: number): Promise<string[]> {
  const address = new URL(url);
  const settings = {
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout,
    dnsTimeout: timeout,
    // A server on this machine is reached by no network, and seldom has a certificate that could be verified.
    ...(/^(localhost|127(\.\d+){3}|\[::1\])$/.test(address.hostname) && { "tls.rejectUnauthorized": false }),
  };
  for (const [name, value] of Object.entries(settings))
    if (!address.searchParams.has(name)) address.searchParams.set(name, String(value));

  const transport = nodemailer.createTransport(address.href);
  try {
    const message = { ...(mail as SendMailOptions), disableFileAccess: true, disableUrlAccess: true };
    return (await transport.sendMail(message)).rejected.map(String);
  } finally {
    transport.close();
  }
}
