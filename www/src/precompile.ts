// Has a worker compile the page's wasm ahead of the page. See scripts/site/precompile.ts.

import { fileOf, source } from "./assets";

/** Only a saving of time, so where it fails the page compiles each function itself as it needs it. */
export async function precompile(compiling: Promise<WebAssembly.Module>): Promise<void> {
  if (source.site?.origin !== self.origin || self.origin === "null") return;
  let worker: Worker | undefined;
  try {
    worker = new Worker(new URL(`assets/${fileOf("precompiler.js")}`, source.site));
    const ended = new Promise((end) => Object.assign(worker ?? {}, { onmessage: end, onerror: end }));
    worker.postMessage(await compiling);
    await ended;
  } catch {
    // A failure to load the wasm is shown by whoever needs it.
  } finally {
    worker?.terminate();
  }
}
