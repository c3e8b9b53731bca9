// Usage: in_node.mjs PACKAGE RULES RUNS CLOCK. Prints the times of a check, and its findings, as JSON.
import { hrtime, argv, cpuUsage, stdout } from "node:process";
import { pathToFileURL } from "node:url";

const [entry, rules, runs, clock] = argv.slice(2);
const { checkFile, init } = await import(pathToFileURL(entry));
const processor = () => (cpuUsage().user + cpuUsage().system) / 1e6;
const now = clock === "processor" ? processor : () => Number(hrtime.bigint()) / 1e9;

await init();
const times = [];
let findings = [];
// Node.js optimises a function only once it has run for a while.
for (let run = 0; run < 4 * Number(runs); run += 1) {
  const started = now();
  findings = await checkFile(rules);
  times.push(now() - started);
}
const results = findings.slice(0, 200).map((finding) => finding.code);
stdout.write(JSON.stringify({ seconds: Math.min(...times), first: times[0], results }));
