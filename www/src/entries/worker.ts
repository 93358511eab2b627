// The Web Worker that jobs.ts starts.

import type { Bytes } from "../bytes";
import { type Task, runTask } from "../engine";
import type { WorkerReport } from "../jobs";
import { messageOf } from "../util";

const PROGRESS_EVERY_MS = 50;
const post = (report: WorkerReport) => postMessage(report);

let lastProgress = 0;

function progress(done: number, total: number): void {
  if (Date.now() - lastProgress < PROGRESS_EVERY_MS) return;
  lastProgress = Date.now();
  post({ done, total });
}

let onPiece: ((piece: Bytes) => void) | undefined;

function askForPiece(empty: ArrayBuffer): Promise<Bytes> {
  postMessage({ empty } satisfies WorkerReport, { transfer: [empty] });
  return new Promise((resolve) => (onPiece = resolve));
}

onmessage = ({ data }: MessageEvent<Task | Bytes>) => {
  if (data instanceof Uint8Array) return onPiece?.(data);
  runTask(data, askForPiece, progress).then(
    (output) => post({ output }),
    (error: unknown) => post({ error: messageOf(error) }),
  );
};
onmessageerror = () => post({ error: "The browser could not pass the engine to a background worker." });
post("started");
