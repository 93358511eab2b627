// The Web Worker that crash-check.ts starts.

import glue from "built:app";
import type { CrashShare } from "../crash-check";
import { joinOnDemand } from "../rest";
import { instantiate } from "../wasm";

async function check({ scenario, from, first, rest }: CrashShare): Promise<string> {
  const ignoreTrap = () => undefined;
  const app = await instantiate(glue, first, ignoreTrap, (raw, imports) => joinOnDemand(raw, imports, () => rest));
  return app.harmlessCrashes(scenario, from);
}

onmessage = ({ data }: MessageEvent<CrashShare>) =>
  void check(data)
    .catch(() => null)
    .then((it) => postMessage(it));
onmessageerror = () => postMessage(null);
postMessage("started");
