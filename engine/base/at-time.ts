import { LONGEST_TIMER_MS } from "./longest-timer.ts";

/** Calls a function once the clock has reached a time, however far off, or at once. Gives the way to call it off. */
export function atTime(time: number, call: () => void): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  function check(): void {
    const left = time - Date.now();
    if (left > 0) timer = setTimeout(check, Math.min(left, LONGEST_TIMER_MS));
    else call();
  }
  check();
  return () => clearTimeout(timer);
}
