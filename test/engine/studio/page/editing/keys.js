/** Reads the name of what has the focus. */
export const focusedOn = (page) => () =>
  page.evaluate(() => {
    const { ariaLabel, labels, textContent } = document.activeElement;
    return ariaLabel ?? labels?.[0]?.textContent ?? textContent;
  });

export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}
