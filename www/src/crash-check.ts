// Has a worker try the later crashes of a long check. It runs the page's own wasm, whose compiled code both then share.

import { compileParts } from "./app";
import { startWorker } from "./workers";

export interface CrashShare {
  scenario: string;
  /** The number of the first crash to try. */
  from: number;
  first: WebAssembly.Module;
  rest: WebAssembly.Module;
}

export async function harmlessCrashes(scenario: string, from: number, signal: AbortSignal): Promise<string> {
  const share: CrashShare = { scenario, from, ...(await compileParts()) };
  const worker = await startWorker("crash-checker.js");
  try {
    signal.throwIfAborted();
    const answer = await new Promise((settle) => {
      if (!worker) return settle(null);
      signal.addEventListener("abort", settle);
      worker.onerror = settle;
      worker.onmessage = ({ data }) => settle(data);
      worker.postMessage(share);
    });
    if (typeof answer !== "string") throw new Error("No worker could share the crash check.");
    return answer;
  } finally {
    worker?.terminate();
  }
}
