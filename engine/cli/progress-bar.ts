const REDRAW_MS = 100;
const WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

export interface Terminal {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** Shows how far `work` has got, from 0 to 1, on a terminal only. `say` prints a line above the bar. */
export async function withProgressBar<T>(
  terminal: Terminal,
  progress: () => number,
  work: (say: (line: string) => void) => Promise<T>,
): Promise<T> {
  if (!terminal.isTTY) return work((line) => terminal.write(`${line}\n`));

  function draw(): void {
    const share = Math.min(1, progress() || 0);
    const bar = "#".repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, ".");
    terminal.write(`${CLEAR_LINE}[${bar}] ${Math.floor(share * 100)}%`);
  }
  const timer = setInterval(draw, REDRAW_MS);
  try {
    draw();
    return await work((line) => terminal.write(`${CLEAR_LINE}${line}\n`));
  } finally {
    clearInterval(timer);
    terminal.write(CLEAR_LINE);
  }
}
