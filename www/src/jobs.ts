// Runs the engine in a Web Worker, or on this thread where there can be none.

import { compileAsset } from "./assets";
import type { Job } from "./bridge";
import { type Fill, LARGE_INPUT, type Progress, type Task, piecesOf, runTask } from "./engine";
import type { Scenario, Trace } from "./public";
import { messageOf, scenarioText, shared } from "./util";
import { startWorker } from "./workers";

/** What a worker posts. It says "started" once, before its first task, and an `empty` buffer asks for input. */
export type WorkerReport =
  "started" | { empty: ArrayBuffer } | { done: number; total: number } | { output: string } | { error: string };

const compileEngine = shared(() => compileAsset("engine.wasm"));

let idleWorker: Worker | undefined;

async function takeWorker(): Promise<Worker | undefined> {
  const idle = idleWorker;
  idleWorker = undefined;
  return idle ?? startWorker("worker.js");
}

function runInWorker(worker: Worker, task: Task, fill: Fill, progress: Progress, signal: AbortSignal): Promise<string> {
  const large = task.length > LARGE_INPUT;
  return new Promise((resolve, reject) => {
    const stop = () => worker.terminate();
    signal.addEventListener("abort", stop);
    worker.onerror = worker.onmessageerror = () => {
      stop();
      reject(new Error("The background worker failed. Reload the page, then try again."));
    };
    worker.onmessage = ({ data }: MessageEvent<Exclude<WorkerReport, "started">>) => {
      if (signal.aborted) return;
      if ("empty" in data) return worker.postMessage(fill(data.empty), [data.empty]);
      if ("done" in data) return progress(data.done, data.total);
      signal.removeEventListener("abort", stop);
      if (large || idleWorker) stop();
      else idleWorker = worker;
      if ("output" in data) resolve(data.output);
      else reject(new Error(data.error));
    };
    worker.postMessage(task);
  });
}

/** The wasm throws text, where callers expect an `Error`. */
function runHere(task: Task, fill: Fill, progress: Progress): Promise<string> {
  return runTask(task, fill, progress).catch((cause: unknown) =>
    Promise.reject(new Error(messageOf(cause), { cause })),
  );
}

async function run(
  entry: Task["entry"],
  text: string,
  progress: Progress,
  signal: AbortSignal,
  needsWorker = false,
): Promise<string> {
  const [module, worker] = await Promise.all([compileEngine(), takeWorker()]);
  if (signal.aborted) worker?.terminate();
  signal.throwIfAborted();
  if (!worker && needsWorker) throw new Error("This page may not start a background worker.");
  const [task, fill] = [{ entry, length: text.length, module }, piecesOf(text)];
  return worker ? runInWorker(worker, task, fill, progress, signal) : runHere(task, fill, progress);
}

/** An optional job only saves the page time, so it is never run on the page's own thread. */
export function runJob(request: string, progress: Progress, signal: AbortSignal, isOptional: boolean): Job["result"] {
  return run("JobTask", request, progress, signal, isOptional);
}

let lastRun: Promise<unknown> = Promise.resolve();

export async function runScenario(scenario: Scenario | string): Promise<Trace> {
  const text = scenarioText(scenario);
  // One at a time, so that many calls share one worker.
  const output = lastRun.then(() => run("ScenarioTask", text, () => undefined, new AbortController().signal));
  lastRun = output.then(
    () => undefined,
    () => undefined,
  );
  return JSON.parse(await output) as Trace;
}
