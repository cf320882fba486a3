import { didYouMean } from "../../../schema/did-you-mean.ts";
import { isObject } from "../../base/is-object.ts";
import type { Schedule } from "../../plan/hooks.ts";

/** Reads the `schedules` of the hooks, and reports each that could never run. */
export async function readSchedules(
  given: unknown,
  jobs: readonly string[],
  report: (pattern: string, message: string) => void,
): Promise<Schedule[]> {
  if (!isObject(given)) return [];
  const { Cron } = await import("croner");

  return Object.entries(given).flatMap(([pattern, entries]) =>
    [entries].flat().flatMap((entry): Schedule[] => {
      const refuse = (message: string): [] => (report(pattern, `The schedule "${pattern}" ${message}`), []);
      const {
        job,
        timeZone = "UTC",
        ...rest
      } = isObject(entry) ? entry : { job: entry, timeZone: undefined };
      if (typeof job !== "string" || typeof timeZone !== "string" || Object.keys(rest).length > 0)
        return refuse('takes a job\'s name, or { job, timeZone }, as in "0 3 * * *": "tidy".');
      if (!jobs.includes(job))
        return refuse(`names no job.${didYouMean(job, jobs) || ` Add ${job} under \`jobs\`.`}`);
      try {
        // Given no function, it sets no timer.
        const cron = new Cron(pattern, { timezone: timeZone });
        const nextAfter = (time: number): number | undefined => cron.nextRun(new Date(time))?.getTime();
        if (nextAfter(0) === undefined) return refuse("names a time that never comes.");
        return [{ id: `${pattern} ${timeZone} ${job}`, job, nextAfter }];
      } catch (error) {
        return refuse(`is not valid. ${(error as Error).message.replace(/^Cron\w+: /, "")}`);
      }
    }),
  );
}
