// The Web Worker that precompile.ts starts.

import { PRECOMPILE } from "../rest";

onmessage = ({ data }: MessageEvent<WebAssembly.Module>) => {
  const unused = new Proxy({}, { get: () => () => undefined });
  const { exports } = new WebAssembly.Instance(data, new Proxy({}, { get: () => unused }));
  const callAll = exports[PRECOMPILE] as (() => void) | undefined;
  callAll?.();
  postMessage(callAll ? "compiled" : "this build is not split");
};
onmessageerror = () => postMessage("failed");
