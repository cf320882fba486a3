/**
 * The least whole number that fails a test which all smaller ones pass. This is a galloping search: its steps double
 * as it moves away from the guess, so a guess that is `d` off takes about 2 log₂ d tests.
 */
export async function firstFalse(guess: number, test: (number: number) => Promise<boolean>): Promise<number> {
  let [passes, fails] = [-1, Infinity];
  for (let at = guess, step = 1; fails - passes > 1; step *= 2) {
    const passed = await test(at);
    if (passed) passes = at;
    else fails = at;
    at += passed ? step : -step;
    if (at <= passes || at >= fails) at = Math.floor((passes + fails) / 2);
  }
  return fails;
}
