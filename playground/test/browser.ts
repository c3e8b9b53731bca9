// The built playground, served on this machine and opened in Chromium.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

import { context } from "esbuild";
import { type Browser, chromium, type Page } from "playwright-core";

const FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export interface Playground {
  browser: Browser;
  address: string;
  close: () => Promise<void>;
}

export async function start(): Promise<Playground> {
  const server = await context({ write: false });
  const { port } = await server.serve({
    servedir: "../target/playground",
    host: "127.0.0.1",
    port: 0,
  });
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" });
  const browser = await chromium.launch({ executablePath: executablePath.trim(), args: FLAGS });
  const close = async (): Promise<void> => {
    await browser.close();
    await server.dispose();
  };
  return { browser, address: `http://127.0.0.1:${port}/`, close };
}

export async function drop(page: Page, name: string, content: Buffer): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([fileName, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], fileName));
      return transfer;
    },
    [name, [...content]] as const,
  );
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
}

/** A workbook with one sheet, `Fees`. */
export function workbook(rows: string[][]): Buffer {
  const schemas = "http://schemas.openxmlformats.org";
  const [main, links] = [
    `${schemas}/spreadsheetml/2006/main`,
    `${schemas}/officeDocument/2006/relationships`,
  ];
  const link = (type: string, target: string): string =>
    `<Relationships xmlns="${schemas}/package/2006/relationships">` +
    `<Relationship Id="rId1" Type="${links}/${type}" Target="${target}"/></Relationships>`;
  const row = (texts: string[], at: number): string => {
    const cell = (text: string, column: number): string =>
      `<c r="${"ABCDEF".charAt(column)}${at + 1}" t="inlineStr"><is><t><![CDATA[${text}]]></t></is></c>`;
    return `<row r="${at + 1}">${texts.map(cell).join("")}</row>`;
  };
  const parts = {
    "[Content_Types].xml": `<Types xmlns="${schemas}/package/2006/content-types"/>`,
    "_rels/.rels": link("officeDocument", "xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": link("worksheet", "worksheets/sheet1.xml"),
    "xl/workbook.xml": `<workbook xmlns="${main}" xmlns:r="${links}"><sheets><sheet name="Fees" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    "xl/worksheets/sheet1.xml": `<worksheet xmlns="${main}"><sheetData>${rows.map(row).join("")}</sheetData></worksheet>`,
  };
  const folder = mkdtempSync(path.join(tmpdir(), "tl-workbook-"));
  try {
    for (const [name, text] of Object.entries(parts)) {
      mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
      writeFileSync(path.join(folder, name), text);
    }
    const pack = ["-m", "zipfile", "-c", "book.xlsx", "[Content_Types].xml", "_rels", "xl"];
    execFileSync("python3", pack, { cwd: folder });
    return readFileSync(path.join(folder, "book.xlsx"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
