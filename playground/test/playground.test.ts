// Run by scripts/test-playground. With SCREENSHOTS set to a folder, each test leaves its last view there.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";

import type { Page } from "playwright-core";

import { drop, start, workbook } from "./browser";

const { browser, address, close } = await start();
after(close);

/** A test in a browser that has never seen the page. It fails if the page asks for anything else. */
function inPage(name: string, work: (page: Page) => Promise<void>, colorScheme?: "dark"): void {
  test(name, async () => {
    const permissions = ["clipboard-read", "clipboard-write"];
    const viewport = { width: 1400, height: 850 };
    const context = await browser.newContext({ permissions, viewport, colorScheme });
    context.setDefaultTimeout(30_000);
    const faults: string[] = [];
    context.on("request", (request) => {
      const path = request.url().replace(address, "");
      if (!/^(|page\.js|page\.css|worker\.js|tl\.wasm|blob:.*)$/.test(path)) faults.push(path);
    });
    context.on("weberror", (error) => faults.push(error.error().message));
    const page = await context.newPage();
    try {
      await page.goto(address);
      await finding(page, "ambiguous-rules").waitFor();
      await work(page);
      assert.deepEqual(faults, []);
    } finally {
      const folder = process.env.SCREENSHOTS;
      if (folder) await page.screenshot({ path: `${folder}/${name.split(" ", 3).join("-")}.png` });
      await context.close();
    }
  });
}

const finding = (page: Page, text: string): ReturnType<Page["locator"]> =>
  page.locator("#problems details", { hasText: text }).first();

const result = (page: Page, text: string): Promise<void> =>
  page.locator(".result", { hasText: text }).first().waitFor();

async function replaceText(page: Page, text: string): Promise<void> {
  await page.locator(".cm-content").click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

inPage("a dropped model has its overlap fixed, is run, and is saved as it came", async (page) => {
  const sound = readFileSync("../examples/rental.dmn", "utf8").replace("Young", "Jüngere 𝔸");
  const faulty = sound.replace("&lt; 25", "&lt;= 25").replaceAll("\n", "\r\n");
  await drop(page, "rental.dmn", Buffer.from(faulty));
  const overlap = finding(page, "ambiguous-rules").filter({ hasText: "rental.dmn" });
  await overlap.waitFor();
  await page.getByLabel("Age", { exact: true }).first().fill("25");
  await page.getByLabel("Claims", { exact: true }).first().fill("0");
  await result(page, "both hold");

  await overlap.locator("summary").click();
  await overlap.getByRole("button", { name: "Narrow R1 to < 25" }).click();
  await overlap.waitFor({ state: "detached" });
  await result(page, "low");

  const downloading = page.waitForEvent("download");
  await page.getByRole("button", { name: "Download" }).click();
  const saved = readFileSync(await (await downloading).path(), "utf8");
  assert.equal(saved, sound.replaceAll("\n", "\r\n"));
});

inPage("a dropped workbook shows its faults by cell, after a reload too", async (page) => {
  const rows = [
    ["age", "fee"],
    ["<= 18", "0"],
    [">= 18", "10"],
  ];
  await drop(page, "fees.xlsx", workbook(rows));
  await finding(page, "fees.xlsx:Fees!").waitFor();
  await page.reload();
  assert.match(await finding(page, "fees.xlsx:Fees!").innerText(), /ambiguous-rules/);
  await page.getByRole("gridcell", { name: "<= 18" }).waitFor();
});

inPage(
  "the grid edits the text, which a reload and a link keep",
  async (page) => {
    await page.getByRole("gridcell", { name: "< 16" }).click();
    await page.keyboard.type("< 18\n");
    await finding(page, "missing-rule").waitFor({ state: "detached" });
    await page.locator(".cm-content").click();
    await page.keyboard.press("ControlOrMeta+End");
    await page.keyboard.type("eval Ticket(17, true) // <b>é</b>");
    await page.reload();
    await page.locator(".outcome-hint", { hasText: "4.00" }).waitFor();

    await page.getByRole("button", { name: "Copy link" }).click();
    await page.getByText("The link is copied").waitFor();
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await replaceText(page, "// other work");
    await page.goto(link);
    await page.locator(".cm-line", { hasText: "// <b>é</b>" }).waitFor();
    await page.getByRole("button", { name: "faulty/tickets.tl", exact: true }).click();
    await page.locator(".cm-line", { hasText: "// other work" }).waitFor();

    await page.goto(link.slice(0, -20));
    await page.getByText("This link is damaged").waitFor();
    await page.getByRole("button", { name: "2/faulty/tickets.tl", exact: true }).click();
    await finding(page, "ambiguous-rules").waitFor();
  },
  "dark",
);

inPage("endless and deep programs end in limit-exceeded, and the page goes on", async (page) => {
  await replaceText(page, "table Spin(n: int) -> (a: int)\n  a = Spin(n + 1)\nend\n");
  await page.locator(".result.failed", { hasText: "deep" }).waitFor();
  await drop(page, "tl.toml", Buffer.from("[limits]\nnesting = 1024\n"));
  const sum = Array<string>(16_000).fill("n").join(" + ");
  await drop(page, "deep.tl", Buffer.from(`table T(n: int) -> (a: int)\n a = ${sum}\nend\n`));
  await page.locator(".notice", { hasText: "limit-exceeded" }).waitFor();
  await page.getByLabel("Examples").selectOption("loans.tl");
  await page.getByRole("button", { name: "lending-words.tl", exact: true }).waitFor();
  await page.getByText("No findings").first().waitFor();
});
