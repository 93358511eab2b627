// Has a worker compile the page's wasm ahead of the page. See scripts/site/precompile.ts.

import { fileOf, source } from "./assets";

/** Only a saving of time, so where it fails the page compiles each function itself as it needs it. */
export async function precompile(compiling: Promise<WebAssembly.Module>): Promise<void> {
  if (source.site?.origin !== self.origin || self.origin === "null") return;
  try {
    const worker = new Worker(new URL(`assets/${fileOf("precompiler.js")}`, source.site));
    const stop = () => worker.terminate();
    worker.onmessage = worker.onerror = stop;
    await compiling.then((module) => worker.postMessage(module), stop);
  } catch {
    // This browser has no workers, or cannot pass one a module.
  }
}
