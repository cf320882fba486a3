const ARROWS: Readonly<Record<string, readonly [down: number, right: number]>> = {
  ArrowDown: [1, 0],
  ArrowUp: [-1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/** Moves the focus from cell to cell, or to the first row. False for a key that is no arrow. */
export function moveFocus(body: HTMLTableSectionElement, key: string): boolean {
  if (!Object.hasOwn(ARROWS, key)) return false;
  const [down, right] = ARROWS[key]!;
  const lines = [...body.rows].filter((line) => line.querySelector("a, button"));
  const at = lines.findIndex((line) => line.contains(document.activeElement));
  const column = at < 0 ? 0 : document.activeElement!.closest("td")!.cellIndex + right;
  const cells = lines[at < 0 ? 0 : at + down]?.cells;
  // A line of a tree that offers more rows has fewer cells.
  const cell = down === 0 ? cells?.[column] : cells?.[Math.min(column, cells.length - 1)];
  (cell?.hasAttribute("tabindex") ? cell : cell?.querySelector<HTMLElement>("a, button"))?.focus();
  return true;
}
