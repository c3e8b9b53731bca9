// The page of `tl report`, in the same browser but without VS Code.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { expectTexts } from "./window";
import { launchBrowser, ROOT } from "./workbench";

test("a report shows the findings, keeps text as text and loads nothing", async (context) => {
  const folder = mkdtempSync(path.join(tmpdir(), "tl-report-"));
  const browser = await launchBrowser();
  context.after(() => browser.close());
  context.after(() => rmSync(folder, { recursive: true }));
  const report = path.join(folder, "report.html");
  const tl = process.env.TL_BINARY ?? path.join(ROOT, "target/release/tl");
  const cwd = path.join(ROOT, "tests/editors/tables");
  execFileSync(tl, ["report", "rates.csv", "parcel.tl", "-o", report], { cwd });

  const page = await browser.newPage();
  const requests: string[] = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(report).href);
  await expectTexts(page.locator(".name.overlap"), ["R1", "R2"]);
  await page.getByRole("gridcell", { name: "4.90" }).click();
  await page.keyboard.type("7\n");
  await page.getByRole("gridcell", { name: "4.90" }).waitFor();

  await page.getByRole("button", { name: "parcel.tl" }).click();
  await page.getByRole("gridcell", { name: "<img src=x> <b>care</b> &" }).waitFor();
  assert.equal(await page.locator("img, b").count(), 0);
  assert.deepEqual(requests, [pathToFileURL(report).href]);
});
