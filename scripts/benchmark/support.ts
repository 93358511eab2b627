// What every measure needs: a table to print to, scenario files, and the command.

import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";

export const FOLDER = "target/bench";

export interface Usage {
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
  output: string;
}

export function report(measure: string, target: string, result: string, holds: boolean | null): void {
  console.log(
    `| ${measure} | ${target} | ${result} | ${holds === null ? target && "not compared" : holds ? "yes" : "no"} |`,
  );
}

/** Writes a file for the command or the browser to read, and gives its path. */
export function save(name: string, content: string | object): string {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FOLDER}/${name}`, typeof content === "string" ? content : JSON.stringify(content));
  return `${FOLDER}/${name}`;
}

export function run(command: string, ...args: string[]): Usage {
  const done = spawnSync("python3", ["scripts/benchmark/usage.py", command, ...args], { maxBuffer: 2 ** 30 });
  const errors = done.stderr.toString().trim();
  if (done.status !== 0) throw new Error(`${command} ${args.join(" ")} failed: ${errors}`);
  const [seconds = NaN, cpuSeconds = NaN, megabytes = NaN] = (errors.split("\n").pop() ?? "").split(" ").map(Number);
  return { seconds, cpuSeconds, megabytes, output: done.stdout.toString() };
}

/** The quickest of several runs, since noise only ever adds. */
export function best(times: number, command: string, ...args: string[]): Usage {
  return Array.from({ length: times }, () => run(command, ...args)).reduce((a, b) => (a.seconds <= b.seconds ? a : b));
}

/** Plays a scenario that must not fail. */
export function play(path: string, times = 3): Usage {
  const usage = best(times, "target/release/tideline", "run", path, "--json");
  const { messages } = JSON.parse(usage.output) as { messages: string[] };
  if (messages.length > 0) throw new Error(`${path}: ${messages.join("; ")}`);
  return usage;
}

export function median(numbers: number[]): number {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1] ?? NaN;
}

export function greatest<Item>(items: Item[], size: (item: Item) => number): Item {
  return items.reduce((a, b) => (size(a) >= size(b) ? a : b));
}
