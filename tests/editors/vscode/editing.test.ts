import { scenario } from "./scenario";
import { eventually } from "./window";

const ticket = { file: "ticket.tl" };

scenario(
  "an ambiguity, a jump to a label, an inline value and a rename",
  ticket,
  async (window) => {
    const { page } = window;
    await page.locator(".squiggly-warning").first().waitFor({ state: "attached" });
    await window.command("Go to Next Problem (Error, Warning, Info)");
    await page.locator(".marker-widget", { hasText: /Adult.*Senior.*age = 65/ }).waitFor();
    await window.press("Escape");

    await window.expectLine(/eval Boxes\(250\).*42/);

    await window.goTo(10, 55);
    await window.press("F12");
    await window.expectCursor("Ln 10, Col 10");

    await window.press("F2");
    await page.locator("input.rename-input:focus").fill("fill");
    await window.press("Enter");
    await window.expectLine(/fill: items.*goto fill/);
  },
);

scenario("a typed fault is seen, and a quick fix fixes it", ticket, async (window) => {
  await window.expectProblems(0, 1);
  await window.goTo(4, 21);
  await window.press("Tab");
  await window.expectCursor("Ln 4, Col 35 (5 selected)");
  await window.page.keyboard.type("> 70");
  await window.expectLine(/\| > 70 /);
  await window.command("Focus on Problems View");
  await window.problem("missing-rule").dblclick();

  await window.expectCursor("Ln 4, Col 6 (3 selected)");
  // The menu does not open if the light bulb's own request overtakes the key's.
  const fix = window.page.locator(".action-widget .focused", { hasText: /missing rule/i });
  await eventually(async () => {
    if (!(await fix.isVisible())) await window.press("Control+.");
    await fix.waitFor({ timeout: 10_000 });
  });
  await window.press("Enter");
  await window.expectLine(/\(65\.\.70\]/);
  await window.expectCursor("Ln 6, Col 40 (1 selected)");
  await window.type("9", 0);
  await window.expectProblems(0, 0);
});

scenario(
  "Tab goes from cell to cell, aligns, adds a row, and indents elsewhere",
  ticket,
  async (window) => {
    await window.expectProblems(0, 1);
    await window.goTo(2, 30);
    await window.press("Tab");
    await window.expectCursor("Ln 4, Col 6 (3 selected)");
    await window.press("Shift+Tab");
    await window.expectCursor("Ln 2, Col 36 (6 selected)");

    await window.goTo(6, 14);
    await window.page.keyboard.insertText("000000");
    await window.press("Tab");
    await window.expectLine(/\| Child {3}\| Adult/);
    await window.expectCursor("Ln 6, Col 25 (2 selected)");

    await window.goTo(6, 32);
    await window.press("Tab");
    await window.expectCursor("Ln 7, Col 3");

    await window.goTo(8, 1);
    await window.press("Tab");
    await window.expectLine(/^ +end$/m);
  },
);

scenario(
  "a snippet gives a table that checks clean",
  { file: "new.tl", text: "" },
  async (window) => {
    await window.command("Snippets: Insert Snippet");
    await window.page
      .locator(".quick-input-widget .monaco-list-row", { hasText: "one rule a row" })
      .click();
    await window.expectLine(/table Name\(input: int\)/);
    await window.page.locator(".codelens-decoration", { hasText: "2 rules" }).waitFor();
    await window.expectProblems(0, 0);
  },
);

scenario("the server restarts", ticket, async (window) => {
  await window.expectProblems(0, 1);
  await window.command("TL: Show Server Log");
  await window.command("TL: Restart Server");
  await window.expectLine(/Starting tl [^]*Starting tl /);
  await window.expectProblems(0, 1);
});

scenario(
  "a missing server gets advice",
  { ...ticket, settings: { "tl.server.path": "no/tl" } },
  async ({ page }) => {
    const notice = page.locator(".notification-toast", { hasText: "no/tl" });
    await notice.getByRole("button", { name: "Open Settings" }).waitFor();
  },
);

scenario(
  "tests run in the Testing view, with the rules that they reach",
  { file: "delivery.tl" },
  async (window) => {
    await window.page.locator(".testing-run-glyph").first().waitFor();
    await window.command("Test: Run All Tests with Coverage");
    await window.page.locator(".testing-run-glyph.codicon-testing-passed-icon").waitFor();
    await window.page
      .locator(".coverage-deco-gutter.coverage-deco-miss")
      .first()
      .waitFor({ state: "attached" });
  },
);
