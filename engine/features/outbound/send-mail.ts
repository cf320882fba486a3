import { EngineError } from "../../base/engine-error.ts";
import { LONGEST_TIMER_MS } from "../../base/longest-timer.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { Mail } from "./mail-message.ts";

/** Sends a checked mail now: by `--smtp`, or else to the log. */
export async function sendMail({ options, limits, log }: Runtime, mail: Mail): Promise<void> {
  if (!options.smtp) return log(logged(mail));
  const { sendBySmtp } = await import("./smtp.ts");
  const timeout = Math.min(limits.fetchTimeout, LONGEST_TIMER_MS);
  const refused = await sendBySmtp(options.smtp, mail, timeout).catch((error: Error) => {
    throw new EngineError("UNAVAILABLE", `The mail could not be sent (--smtp): ${error.message}`);
  });
  // To send it again would give the others a second copy.
  if (refused.length > 0)
    log(`mail: the server refused ${refused.join(", ")}, and took the other addresses.`);
}

/** The body is indented, so that no text in it can pass for a line of the log. */
function logged({ to, cc = [], bcc = [], subject, text, html, attachments = [] }: Mail): string {
  const recipients = [to, cc, bcc].flat().map((each) => (typeof each === "string" ? each : each.address));
  const lines = [
    `mail to ${recipients.join(", ")} (not sent, since there is no --smtp): ${subject}`,
    ...(text ?? html ?? "").split(/\r\n?|\n/),
    ...attachments.map(({ filename }) => `(attached: ${filename})`),
  ];
  return lines.map((line) => line.replace(/\p{Cc}/gu, " ")).join("\n    ");
}
