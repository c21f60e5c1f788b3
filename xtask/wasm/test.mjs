// Cargo's runner for the tests. A panic traps, which throws, and so fails the process.

import { load } from "./host.mjs";

const { main } = await load(process.argv[2]);
process.exitCode = main(0, 0);
