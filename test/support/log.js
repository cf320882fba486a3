/** Collects what is logged by the engines that a function opens, in place of printing it. */
export async function withLog(use) {
  const original = console.error;
  const lines = [];
  console.error = (line) => lines.push(line);
  try {
    return await use(lines);
  } finally {
    console.error = original;
  }
}
