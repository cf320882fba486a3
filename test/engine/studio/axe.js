import axe from "axe-core";
import * as assert from "uvu/assert";

/** Fails on any serious or critical finding of axe-core in the page as it now is, in either theme. */
export async function assertAccessible(page, view) {
  // The page's policy refuses a script element, but not the debugger.
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(`${axe.source}; undefined`);
  const findings = await page.evaluate(async () => {
    const { dataset } = document.documentElement;
    const chosen = dataset.theme;
    const found = [];
    // Only colours differ between the themes.
    for (const [theme, runOnly] of [["light"], ["dark", ["color-contrast", "link-in-text-block"]]]) {
      dataset.theme = theme;
      const { violations } = await window.axe.run({ runOnly, resultTypes: ["violations"], preload: false });
      for (const { id, impact, nodes } of violations)
        if (impact === "serious" || impact === "critical")
          found.push(`${theme}: ${id} at ${nodes[0].html}: ${nodes[0].failureSummary}`);
    }
    if (chosen) dataset.theme = chosen;
    else delete dataset.theme;
    return found;
  });
  assert.equal(findings, [], `${view}\n${findings.join("\n")}`);
}
