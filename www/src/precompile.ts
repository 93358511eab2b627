// Has a worker compile the page's wasm ahead of the page. See scripts/site/precompile.ts.

import { ownUrlOf } from "./assets";

/** Only a saving of time, so where it fails the page compiles each function itself as it needs it. */
export async function precompile(compiling: Promise<WebAssembly.Module>): Promise<void> {
  const script = ownUrlOf("precompiler.js");
  if (!script) return;
  try {
    const worker = new Worker(script);
    const stop = () => worker.terminate();
    worker.onmessage = worker.onerror = stop;
    await compiling.then((module) => worker.postMessage(module), stop);
  } catch {
    // This browser has no workers, or cannot pass one a module.
  }
}
