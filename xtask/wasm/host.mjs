// The other side of src/lib.rs.

import { readFileSync } from "node:fs";

/** Instantiates the module at `path`, and returns its exports. */
export async function load(path) {
  const host = {
    print_line(start, len) {
      console.log(Buffer.from(instance.exports.memory.buffer, start, len).toString());
    },
  };
  const { instance } = await WebAssembly.instantiate(readFileSync(path), { host });
  return instance.exports;
}
