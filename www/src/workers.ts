// Starts Web Workers, where the page may.

import { fetchAsset, ownUrlOf } from "./assets";

let areAllowed = typeof Worker === "function" && typeof document === "object";
const blobs = new Map<string, string>();

/** A script from another origin becomes a blob, which is of the page's own. */
async function urlOf(script: string): Promise<string> {
  const own = ownUrlOf(script);
  if (own) return own.href;
  const blob = async () => new Blob([await (await fetchAsset(script)).text()], { type: "text/javascript" });
  const url = blobs.get(script) ?? URL.createObjectURL(await blob());
  blobs.set(script, url);
  return url;
}

/** Gives the worker once it has posted its first message, or nothing where there can be none. */
export async function startWorker(script: string): Promise<Worker | undefined> {
  if (!areAllowed) return undefined;
  const url = await urlOf(script);
  try {
    const worker = new Worker(url);
    await new Promise((resolve, reject) => Object.assign(worker, { onmessage: resolve, onerror: reject }));
    return worker;
  } catch {
    // The host page's Content-Security-Policy forbids it.
    areAllowed = false;
    return undefined;
  }
}
