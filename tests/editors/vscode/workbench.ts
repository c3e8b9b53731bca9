// VS Code's real workbench and extension host, served on the loopback address and shown in Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";

import { type Browser, chromium } from "playwright-core";

export const ROOT = path.resolve(import.meta.dirname, "../../..");

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "editor.fontFamily": "DejaVu Sans Mono",
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
};

const SERVER_FLAGS = [
  "telemetry",
  "update-check",
  "workspace-trust",
  "getting-started-override",
  "proxy",
].map((feature) => `--disable-${feature}`);

const BROWSER_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export interface Workbench {
  browser: Browser;
  address: URL;
  folder: string;
  stop: () => Promise<void>;
}

export function launchBrowser(): Promise<Browser> {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" });
  return chromium.launch({ executablePath: executablePath.trim(), args: BROWSER_FLAGS });
}

/** Starts it with the extension installed from $TL_VSIX, or else from what `scripts/package-vscode` built. */
export async function startWorkbench(): Promise<Workbench> {
  const codeServer = process.env.TL_CODE_SERVER;
  if (!codeServer) throw new Error("TL_CODE_SERVER is not set: run `scripts/test vscode`.");
  const folder = mkdtempSync(path.join(tmpdir(), "tl-vscode-"));
  const userData = path.join(folder, "user");
  mkdirSync(path.join(userData, "User"), { recursive: true });
  writeFileSync(path.join(userData, "User/settings.json"), JSON.stringify(SETTINGS));

  const env = {
    ...process.env,
    EXTENSIONS_GALLERY: "{}",
    XDG_CONFIG_HOME: folder,
    XDG_DATA_HOME: folder,
  };
  const command = [
    codeServer,
    "--user-data-dir",
    userData,
    "--extensions-dir",
    path.join(folder, "extensions"),
  ];
  const vsix = process.env.TL_VSIX ?? path.join(ROOT, "target/tl.vsix");
  execFileSync(process.execPath, [...command, "--install-extension", vsix], { env });

  const browser = await launchBrowser();

  // In a process group of its own, so that its extension hosts and their servers end with it.
  const server = spawn(
    process.execPath,
    [...command, "--bind-addr", "127.0.0.1:0", "--auth", "none", ...SERVER_FLAGS],
    { env, detached: true, stdio: ["ignore", "pipe", "ignore"] },
  );
  const closed = once(server, "close");
  const endServer = (): void => {
    if (server.pid && server.exitCode === null && server.signalCode === null)
      process.kill(-server.pid, "SIGKILL");
  };
  process.once("exit", endServer);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit(1));
  const stop = async (): Promise<void> => {
    await browser.close();
    endServer();
    await closed;
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };

  for await (const line of createInterface(server.stdout)) {
    const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(line)?.[1];
    if (!address) continue;
    server.stdout.resume();
    return { browser, address: new URL(address), folder, stop };
  }
  await stop();
  throw new Error("code-server ended before it listened.");
}
