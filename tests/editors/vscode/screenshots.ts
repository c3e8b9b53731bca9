// Takes the manual's picture, in a dark and a light theme, into `target/screenshots`.

import path from "node:path";

import { Window } from "./window";
import { ROOT, startWorkbench } from "./workbench";

const THEMES = {
  dark: "Default Dark Modern",
  light: "Default Light Modern",
};

const workbench = await startWorkbench();
try {
  for (const [name, theme] of Object.entries(THEMES)) {
    const settings = {
      "workbench.colorTheme": theme,
      "breadcrumbs.enabled": false,
      "editor.guides.indentation": false,
    };
    const window = await Window.open(workbench, { file: "delivery.tl", settings });
    await window.command("View: Toggle Primary Side Bar Visibility");
    await window.page.setViewportSize({ width: 1360, height: 810 });
    await window.goTo(8, 22);
    const preview = await window.openGrid();
    await preview.getByLabel("total", { exact: true }).fill("35");
    await preview.locator(".outputs", { hasText: "4.90" }).waitFor();
    await window.expectLine(/eval Boxes\(15\).*3/);
    await window.page.locator(".squiggly-warning").first().waitFor({ state: "attached" });
    await window.page.screenshot({ path: path.join(ROOT, `target/screenshots/${name}.png`) });
    await window.page.close();
  }
} finally {
  await workbench.stop();
}
