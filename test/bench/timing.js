/** Calls a second, over a short while. */
export async function callsASecond(call, milliseconds = 300) {
  const started = performance.now();
  let calls = 0;
  do await call(calls++);
  while (performance.now() - started < milliseconds);
  return (calls * 1000) / (performance.now() - started);
}

/** A call of an engine that must succeed. */
export const succeeding = (engine, query, variablesFor) => async (index) => {
  const { errors } = await engine.execute(query, variablesFor?.(index));
  if (errors) throw new Error(JSON.stringify(errors));
};
