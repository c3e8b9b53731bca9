// Usage: node build.mjs MODULE FOLDER [PORT]
// Writes the playground's static files to the folder. With a port, it then serves them.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { argv, stdout } from "node:process";

import { context } from "esbuild";

const [module, outdir, port] = argv.slice(2);

const paths = readdirSync("../examples", { recursive: true }).map((it) => it.replaceAll("\\", "/"));
const examples = paths
  .filter((path) => /\.(tl|dmn|csv)$|^tl\.toml$/.test(path))
  .sort()
  .map((path) => [path, readFileSync(`../examples/${path}`, "utf8")]);

const builder = await context({
  entryPoints: { page: "src/main.ts", worker: "src/worker.ts" },
  outdir,
  define: { EXAMPLES: JSON.stringify(Object.fromEntries(examples)) },
  bundle: true,
  minify: true,
  metafile: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
});
mkdirSync(outdir, { recursive: true });
const { metafile } = await builder.rebuild();
copyFileSync("index.html", `${outdir}/index.html`);
copyFileSync(module, `${outdir}/tl.wasm`);

const folders = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
const licence = (folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
};
writeFileSync(`${outdir}/licences.txt`, [...new Set(folders)].map(licence).join("\n\n"));

if (port === undefined) {
  await builder.dispose();
} else {
  const server = await builder.serve({ servedir: outdir, host: "127.0.0.1", port: Number(port) });
  stdout.write(`The playground is at http://127.0.0.1:${server.port}/\n`);
}
