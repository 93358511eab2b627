// The measures of the engine: throughput beside Spark, scaling, the cost of a small batch, and refusals.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Page } from "playwright-core";
import { inBrowser, open, peakMegabytes, runScenario } from "./browser";
import { PROGRAMS, type Size, TOTALS, feed, job, line } from "./jobs";
import { greatest, median, play, report, run, save } from "./support";

const WORKLOAD = "scripts/benchmark/workload.py";
/** A hostile program that is not refused by then is reported at this time. */
const GIVE_UP_SECONDS = 10;
const ANSWER = "Row(rows=165026, sum=49024030)";

function expectAnswer(who: string, output: string): void {
  if (!output.includes(ANSWER)) throw new Error(`${who} did not print ${ANSWER}, but: ${output.slice(0, 500)}`);
}

/** Warm Spark's seconds for a million events and for a hundred, if Spark is installed. */
function timeSpark(): [number, number] | null {
  const pythons = [`${process.cwd()}/.tools/spark/venv/bin/python`, "python3"];
  const python = pythons.find((candidate) => spawnSync(candidate, ["-c", "import pyspark"]).status === 0);
  if (!python) return null;
  const warm = (events: string) => {
    const { output } = run(python, WORKLOAD, "spark", events);
    if (events === "1000000") expectAnswer("Spark", output);
    return Math.min(...[...output.matchAll(/warm: ([\d.]+)/g)].map((match) => Number(match[1])));
  };
  return [warm("1000000"), warm("100")];
}

export async function million(): Promise<void> {
  const text = run("python3", WORKLOAD, "scenario", "1000000").output;
  const scenario = JSON.parse(text) as { steps: { lines?: string[] }[] };
  const lines = scenario.steps.flatMap((step) => step.lines ?? []);
  const [scenarioFile, linesFile] = [save("million.json", text), save("million.jsonl", lines.join("\n"))];
  const inChromium = () =>
    inBrowser(
      async (page, url, browser) => {
        await page.goto(`${url}blank.html`);
        const { seconds, console } = await runScenario(page, "million.json");
        expectAnswer("runScenario", console.join());
        return { seconds, megabytes: await peakMegabytes(browser) };
      },
      { files: { "million.json": text } },
    );
  // The machine's pace changes by the second, so each is sampled both before and after Spark's long runs.
  const sample = async () => {
    const samples = [];
    for (let round = 0; round < 4; round++) {
      const native = play(scenarioFile, 1);
      expectAnswer("The command", native.output);
      samples.push({
        native,
        parsing: run("target/release/examples/parse_events", linesFile),
        wasm: await inChromium(),
      });
    }
    return samples;
  };
  const [before, spark, after] = [await sample(), timeSpark(), await sample()];
  const times = (of: "native" | "parsing" | "wasm") => [...before, ...after].map((it) => it[of].seconds);
  const [native, parsing, wasm] = [median(times("native")), median(times("parsing")), median(times("wasm"))];
  const range = (seconds: number[]) => ` (${Math.min(...seconds).toFixed(2)} to ${Math.max(...seconds).toFixed(2)} s)`;
  const megabytes = Math.max(...[...before, ...after].map((it) => it.wasm.megabytes));

  const beside = (seconds: number) =>
    `${seconds.toFixed(2)} s${spark ? `, ${(spark[0] / seconds).toFixed(1)} times Spark` : ""}`;
  if (spark) report("Warm Spark: a million events; a hundred", "", `${spark[0]} s; ${spark[1]} s`, null);
  report(
    "A million events, `runScenario` in Chromium",
    "10 times Spark",
    beside(wasm) + range(times("wasm")),
    spark && spark[0] >= 10 * wasm,
  );
  report("The same: the tab's peak memory", "500 MB", `${megabytes.toFixed(0)} MB`, megabytes < 500);
  report(
    "A million events, the command",
    "25 times Spark",
    beside(native) + range(times("native")),
    spark && spark[0] >= 25 * native,
  );
  const unstarted = play(
    save("unstarted.json", { ...scenario, steps: scenario.steps.filter((step) => step.lines) }),
    5,
  );
  report("The same: reading the scenario alone", "", beside(unstarted.seconds), null);
  report("The same: `serde_json` alone", "", beside(parsing), null);
  const ratio = native / parsing;
  report("The same, against `serde_json`", "3 times", `${ratio.toFixed(1)} times`, ratio <= 3);
}

export function scaling(): void {
  const base: Size = { events: 30_000, keys: 2_000, batches: 10 };
  const pairs: Record<string, [Size, Size]> = {
    events: [base, { ...base, events: 300_000 }],
    keys: [
      { ...base, events: 100_000, keys: 10_000 },
      { ...base, events: 100_000, keys: 100_000 },
    ],
    batches: [
      { ...base, events: 3_000, batches: 300 },
      { ...base, events: 30_000, batches: 3_000 },
    ],
  };
  for (const [name, program] of Object.entries(PROGRAMS)) {
    const growths = Object.entries(pairs).map(([grown, sizes]) => {
      const [small, large] = sizes.map((size) => play(save("scaling.json", job(program, size)), 6));
      if (!small || !large) throw new Error("A pair has two sizes.");
      return { grown, time: large.cpuSeconds / small.cpuSeconds, memory: large.megabytes / small.megabytes };
    });
    const told = growths.map(({ grown, time, memory }) => `${grown} ${time.toFixed(1)}, ${memory.toFixed(1)}`);
    const holds = growths.every(({ time, memory }) => Math.max(time, memory) <= 12);
    report(`Ten times the input, ${name}: time, memory`, "12 times", told.join("; "), holds);
  }
}

/** The median bytes that a batch of ten keys puts in IndexedDB. */
async function bytesPerBatch(keys: number): Promise<number> {
  return inBrowser(async (page, url) => {
    await open(page, url, job(TOTALS, { events: keys, keys, batches: 1 }));
    const tally = await page.evaluateHandle(() => {
      const tally = { bytes: 0 };
      const put = Reflect.get<IDBObjectStore, "put">(IDBObjectStore.prototype, "put");
      IDBObjectStore.prototype.put = function (value: Uint8Array, key) {
        tally.bytes += value.byteLength;
        return put.call(this, value, key);
      };
      return tally;
    });
    const sizes = [];
    for (let batch = 0; batch < 5; batch++) {
      const box = page.getByRole("textbox", { name: "Event", exact: true });
      await box.fill(Array.from({ length: 10 }, (_, row) => line(batch * 10 + row, keys)).join("\n"));
      await box.press("Enter");
      await page
        .getByText(`Batch ${batch + 1} read 10 rows`)
        .first()
        .waitFor();
      await page.locator('.tideline[data-saved="true"]').waitFor();
      sizes.push(await tally.evaluate((tally) => [tally.bytes, (tally.bytes = 0)][0] ?? 0));
    }
    return median(sizes);
  });
}

export async function state(): Promise<void> {
  const BATCHES = 20_000;
  const [few, many] = [1_000, 1_000_000].map((keys) => {
    const seconds = (more: object[]) =>
      play(save("state.json", job(TOTALS, { events: keys, keys, batches: 1 }, more)), 2).cpuSeconds;
    return ((seconds(feed(0, BATCHES, 10, keys)) - seconds([])) / BATCHES) * 1e6;
  }) as [number, number];
  const measure = "A batch that changes 10 keys";
  report(
    `${measure}: time`,
    "by the 10",
    `${many.toFixed(0)} µs among a million, ${few.toFixed(0)} µs among 1,000`,
    many < 3 * few,
  );
  const [small, large] = [await bytesPerBatch(1_000), await bytesPerBatch(100_000)];
  report(`${measure}: IndexedDB`, "by the 10", `${large} bytes among 100,000, ${small} among 1,000`, large < 2 * small);
}

interface Refusal {
  name: string;
  seconds: number;
  megabytes: number;
}

/** Runs in the page, and notes the first frame that shows a refusal. */
const NOTE_REFUSAL = `(function look() {
  if (document.body?.textContent.includes("Tideline's limit")) globalThis.refusedAt = performance.now();
  else requestAnimationFrame(look);
})()`;

/** Opens a scenario as a link. Gives the time until its refusal, and the longest for which the page did not answer. */
async function refuseOnPage(page: Page, url: string, scenario: object): Promise<[number, number]> {
  await page.addInitScript(NOTE_REFUSAL);
  await open(page, url, scenario);
  await page.waitForFunction("globalThis.refusedAt", null, { timeout: GIVE_UP_SECONDS * 1000 });
  const refusedAt = await page.evaluate<number>("globalThis.refusedAt");
  return page.evaluate((refusedAt) => {
    const observer = new PerformanceObserver(() => undefined);
    observer.observe({ type: "longtask", buffered: true });
    const longest = Math.max(0, ...observer.takeRecords().map(({ duration }) => duration));
    return [refusedAt / 1000, longest / 1000] as [number, number];
  }, refusedAt);
}

export async function limits(): Promise<void> {
  const cases = JSON.parse(readFileSync("scripts/benchmark/hostile.json", "utf8")) as {
    name: string;
    scenario: object;
  }[];
  const tell = (where: string, results: Refusal[]) => {
    const [slowest, largest] = [greatest(results, (it) => it.seconds), greatest(results, (it) => it.megabytes)];
    const late = results.filter(({ seconds, megabytes }) => seconds > 2 || megabytes > 1000).length;
    const worst = `${slowest.seconds.toFixed(1)} s (${slowest.name}), ${largest.megabytes.toFixed(0)} MB; ${late} over`;
    report(`The worst of ${cases.length} hostile programs, ${where}`, "2 s, 1 GB", worst, late === 0);
  };
  tell(
    "native",
    cases.map(({ name, scenario }) => ({
      name,
      ...run(
        "sh",
        "-c",
        `timeout ${GIVE_UP_SECONDS} target/release/tideline run ${save("hostile.json", scenario)}; true`,
      ),
    })),
  );
  const [inEngine, onPage, answers] = [[], [], []] as [Refusal[], Refusal[], Refusal[]];
  for (const { name, scenario } of cases) {
    // A browser for each, since a process's peak memory never falls.
    await inBrowser(
      async (page, url, browser) => {
        await page.goto(`${url}blank.html`);
        const giveUp = sleep(GIVE_UP_SECONDS * 1000, { seconds: GIVE_UP_SECONDS }, { ref: false });
        const { seconds } = await Promise.race([runScenario(page, "hostile.json"), giveUp]);
        inEngine.push({ name, seconds, megabytes: await peakMegabytes(browser) });
        const [answer, longestTask] = await refuseOnPage(page, url, scenario);
        const megabytes = await peakMegabytes(browser);
        onPage.push({ name, seconds: longestTask, megabytes });
        answers.push({ name, seconds: answer, megabytes });
      },
      { files: { "hostile.json": JSON.stringify(scenario) } },
    );
  }
  tell("`runScenario` in Chromium", inEngine);
  tell("as a link: the page's longest task", onPage);
  tell("as a link: from navigation to the refusal", answers);
}
