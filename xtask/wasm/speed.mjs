// Times two builds of examples/speed.rs, and prints a table. `cargo xtask wasm --speed` runs it.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { load } from "./host.mjs";

/** The row's name, the file, and the export that decodes it. */
const DOCUMENTS = [
  ["twitter", "twitter.json", "page"],
  ["twitter, few fields", "twitter.json", "few_fields"],
  ["twitterescaped", "twitterescaped.json", "page"],
  ["citm_catalog", "citm_catalog.json", "catalog"],
  ["canada", "canada.json", "features"],
  ["gsoc-2018", "gsoc-2018.json", "projects"],
];
const [SERDE_JSON, FROM_SLICE, DECODER] = [0, 1, 2];
const SAMPLE_MS = 6;

const [corpus, rounds, withSimd, withoutSimd] = process.argv.slice(2);

/** The milliseconds that one run takes. */
function sample(run) {
  // Leaves the allocator and the caches as this contender likes them.
  run();
  const start = performance.now();
  let runs = 0;
  do {
    run();
    runs += 1;
  } while (performance.now() - start < SAMPLE_MS);
  return (performance.now() - start) / runs;
}

const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

/** Our speed over that of serde_json in the same build, in the order of the columns. */
async function ratios(bytes, model) {
  const builds = [];
  for (const path of [withSimd, withoutSimd]) {
    const exports = await load(path);
    // This may grow the memory, which replaces its buffer.
    const start = exports.input(bytes.length);
    new Uint8Array(exports.memory.buffer).set(bytes, start);
    for (const contender of [FROM_SLICE, DECODER]) exports[model](contender, true);
    builds.push({ run: exports[model], times: [[], [], []] });
  }
  // Each round times every contender once, so that a slow spell of the machine hits all alike.
  for (let round = 0; round < Number(rounds); round++) {
    for (const { run, times } of builds) {
      times.forEach((samples, contender) => samples.push(sample(() => run(contender, false))));
    }
  }
  return builds.flatMap(({ times }) =>
    [FROM_SLICE, DECODER].map((ours) => median(times[SERDE_JSON]) / median(times[ours])),
  );
}

function printRow(name, values) {
  console.log(`| ${name} | ${values.map((value) => value.toFixed(2)).join(" | ")} |`);
}

console.log(`Node.js ${process.versions.node}, V8 ${process.versions.v8}\n`);
console.log(
  "| Speed, ours / `serde_json::from_slice` | `from_slice`, simd128 | `Decoder`, simd128 " +
    "| `from_slice`, without | `Decoder`, without |\n|---|--:|--:|--:|--:|",
);
const rows = [];
for (const [name, file, model] of DOCUMENTS) {
  rows.push(await ratios(readFileSync(join(corpus, file)), model));
  printRow(name, rows.at(-1));
}
const mean = (column) => rows.reduce((all, row) => all * row[column], 1) ** (1 / rows.length);
printRow("geometric mean", rows[0].map((_, column) => mean(column)));
