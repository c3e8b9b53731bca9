// Builds the page of `tl report`. It is committed, so that building `tl` needs no Node.js.
// With an argument, it goes to that folder instead.
import { readFileSync } from "node:fs";
import { argv } from "node:process";

import { build } from "esbuild";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const licence = (name) => `${name}\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8").trim()}`;
const licences = Object.keys(dependencies).map(licence).join("\n\n");

await build({
  entryPoints: { page: "src/report.tsx" },
  outdir: argv[2] ?? "../server/src/cli/report",
  banner: { js: `/* Generated from web/ by its build.mjs. It includes:\n\n${licences}\n*/` },
  bundle: true,
  minify: true,
  target: "es2022",
  logLevel: "warning",
});
