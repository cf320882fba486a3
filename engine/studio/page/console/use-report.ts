import { useEffect, useState } from "react";
import { useSession } from "../api/session.ts";

const POLL_MS = 2000;

export interface Reported<Report> {
  readonly report: Report | undefined;
  readonly problem: string | undefined;
}

/** The answer to one of the console's calls, asked again every few seconds and after each of the page's writes. */
export function useReport<Report>(call: string, params: object = {}): Reported<Report> {
  const { client, writes } = useSession();
  const request = JSON.stringify(params);
  const [state, setState] = useState<Reported<Report> & { request: string }>();

  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let stopped = false;

    async function poll(isFirst: boolean): Promise<void> {
      if (isFirst || !document.hidden) {
        const { data, errors } = await client.send<Report>(
          `studio/console/${call}`,
          JSON.parse(request) as object,
        );
        if (stopped) return;
        setState({ request, report: data ?? undefined, problem: errors?.[0]?.message });
      }
      timer = setTimeout(() => void poll(false), POLL_MS);
    }

    void poll(true);
    return () => {
      stopped = true;
      clearTimeout(timer);
    };
  }, [client, call, request, writes]);

  return state?.request === request ? state : { report: undefined, problem: undefined };
}

/** Gives the function that makes one of the console's calls that change something. It throws a refusal. */
export function useCommand(): (call: string, params?: object) => Promise<void> {
  const { client, noteWrite } = useSession();
  return async (call, params = {}) => {
    await client.demand(`studio/console/${call}`, params);
    noteWrite();
  };
}
