// One window of the workbench, used as a person would: by keys and clicks.

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import type { FrameLocator, Locator, Page } from "playwright-core";

import { ROOT, type Workbench } from "./workbench";

const TIMEOUT_MS = Number(process.env.TL_TIMEOUT_MS ?? 120_000);
const GRID_BUTTON = "Open Grid to the Side";

export interface Opening {
  file: string;
  /** Without it, the file of that name in `tests/editors/tables`. */
  text?: string;
  /** The texts of further files, by their names. */
  others?: Record<string, string>;
  settings?: Record<string, unknown>;
}

/** Runs `check` until it stops throwing. */
export async function eventually(check: () => Promise<void>): Promise<void> {
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    try {
      await check();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(200);
    }
  }
}

export async function expectTexts(locator: Locator, texts: string[]): Promise<void> {
  await eventually(async () => assert.deepEqual(await locator.allTextContents(), texts));
}

export class Window {
  private constructor(
    readonly page: Page,
    private readonly file: string,
  ) {}

  /** Opens a file in a new workspace. */
  static async open({ browser, address, folder }: Workbench, opening: Opening): Promise<Window> {
    const workspace = path.join(mkdtempSync(path.join(folder, "window-")), "tables");
    const file = path.join(workspace, opening.file);
    mkdirSync(path.join(workspace, ".vscode"), { recursive: true });
    writeFileSync(
      path.join(workspace, ".vscode/settings.json"),
      JSON.stringify(opening.settings ?? {}),
    );
    writeFileSync(
      file,
      opening.text ?? readFileSync(path.join(ROOT, "tests/editors/tables", opening.file)),
    );

    for (const [name, text] of Object.entries(opening.others ?? {})) {
      writeFileSync(path.join(workspace, name), text);
    }

    const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
    page.setDefaultTimeout(TIMEOUT_MS);
    const payload = JSON.stringify([["openFile", `vscode-remote://${address.host}${file}`]]);
    await page.goto(`${address.href}?${new URLSearchParams({ folder: workspace, payload })}`);
    await page.locator(".view-line").first().waitFor();
    // The button shows once the extension runs.
    if (file.endsWith(".tl")) await page.getByRole("button", { name: GRID_BUTTON }).waitFor();
    return new Window(page, file);
  }

  get grid(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Presses each key in turn, `\t`, `\n` and `\b` too, and does not wait for what it does. */
  async type(keys: string, pauseMs: number): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press({ "\t": "Tab", "\b": "Backspace" }[key] ?? key);
      await sleep(pauseMs);
    }
  }

  async paste(text: string): Promise<void> {
    await this.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await this.press("Control+v");
  }

  /** The opened file, or another of its folder, as it is on disk. */
  savedText(name = path.basename(this.file)): Promise<string> {
    return readFile(path.join(path.dirname(this.file), name), "utf8");
  }

  /** Enters text in the box that `key` opens, once the box offers `offer`. */
  private async pick(key: string, text: string, offer: string): Promise<void> {
    const box = this.page.locator(".quick-input-widget");
    await this.press(key);
    await box.locator("input[type=text]").fill(text);
    await box.locator(".monaco-list-row.focused", { hasText: offer }).waitFor();
    await this.press("Enter");
  }

  async command(title: string): Promise<void> {
    await this.pick("F1", `>${title}`, title);
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.pick("F1", `:${line}:${column}`, `line ${line}`);
    await this.expectCursor(`Ln ${line}, Col ${column}`);
  }

  /** As the status bar gives it: `Ln 4, Col 3 (5 selected)`. */
  async cursor(): Promise<string> {
    return (await this.page.locator('[id="status.editor.selection"] a').allTextContents()).join();
  }

  async expectCursor(status: string): Promise<void> {
    await eventually(async () => assert.equal(await this.cursor(), status));
  }

  /** Waits for a line in view that shows this, inlay hints included. */
  async expectLine(pattern: RegExp): Promise<void> {
    await eventually(async () => {
      const lines = await this.page.locator(".view-line").allTextContents();
      assert.match(lines.join("\n").replaceAll("\u00a0", " "), pattern);
    });
  }

  async expectLens(title: RegExp): Promise<void> {
    await this.page.locator(".codelens-decoration", { hasText: title }).first().waitFor();
  }

  async expectProblems(errors: number, warnings: number): Promise<void> {
    await eventually(async () => {
      const counts = (await this.page.locator('[id="status.problems"]').textContent())?.match(
        /\d+/g,
      );
      assert.deepEqual(counts?.slice(0, 2).map(Number), [errors, warnings]);
    });
  }

  problem(code: string): Locator {
    return this.page.locator(".markers-panel .monaco-list-row", { hasText: code });
  }

  async openGrid(): Promise<FrameLocator> {
    await this.page.getByRole("button", { name: GRID_BUTTON }).click();
    await this.grid.locator("h1").waitFor();
    return this.grid;
  }
}
