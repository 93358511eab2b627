// The measures of the page: knobs, scrubbing, the crash check and the first load.

import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { inBrowser, open } from "./browser";
import { PROGRAMS, job } from "./jobs";
import { best, greatest, median, report, save } from "./support";

const LESSONS = (JSON.parse(readFileSync("www/lessons/index.json", "utf8")) as { id: string }[]).map(({ id }) => id);

const TURNS = 21;

/** Moves the first knob to and fro. Each time runs from the input event to the end of the frame that shows it. */
async function knobMilliseconds(page: Page): Promise<number> {
  const times = await page.locator("#knob-0").evaluate(async (knob: HTMLInputElement | HTMLSelectElement, turns) => {
    const times = [];
    for (let turn = 0; turn < turns; turn++) {
      await new Promise((resolve) => setTimeout(resolve, 40));
      await new Promise(requestAnimationFrame);
      const began = performance.now();
      const step = turn % 2 === 0 ? 1 : -1;
      if (knob instanceof HTMLInputElement) knob.valueAsNumber += step;
      else knob.selectedIndex += step;
      knob.dispatchEvent(new Event(knob instanceof HTMLInputElement ? "input" : "change", { bubbles: true }));
      // A task that is posted from a frame's callback runs once that frame is painted.
      do await new Promise((resolve) => setTimeout(resolve));
      while ((knob.getRootNode() as Document).querySelector(".floating progress"));
      times.push(performance.now() - began);
    }
    return times;
  }, TURNS);
  return median(times);
}

/** Without its goals, which may have run the crash check already. */
function openLesson(page: Page, url: string, id: string): Promise<void> {
  const scenario = JSON.parse(readFileSync(`www/lessons/${id}.json`, "utf8")) as object;
  return open(page, url, { ...scenario, lesson: undefined });
}

/** Measures each lesson, and gives the worst and how many are over `most`. */
async function overLessons(page: Page, url: string, most: number, measure: (page: Page) => Promise<number>) {
  const results = [];
  for (const id of LESSONS) {
    await openLesson(page, url, id);
    results.push({ id, time: await measure(page) });
  }
  const [worst, over] = [greatest(results, ({ time }) => time), results.filter(({ time }) => time >= most).length];
  const usual = median(results.map(({ time }) => time));
  return [
    `median ${usual.toFixed(0)} ms, worst ${worst.time.toFixed(0)} ms (${worst.id}); ${over} over`,
    over === 0,
    worst.id,
  ] as const;
}

/** The main thread's time for one move, with what follows the frame: in Tideline's code, and in Chromium's. */
async function knobShares(page: Page): Promise<string> {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable");
  await knobMilliseconds(page);
  const { metrics } = await session.send("Performance.getMetrics");
  const [script = NaN, all = NaN] = ["ScriptDuration", "TaskDuration"].map(
    (wanted) => ((metrics.find(({ name }) => name === wanted)?.value ?? NaN) * 1000) / TURNS,
  );
  return `${script.toFixed(0)} ms; ${(all - script).toFixed(0)} ms`;
}

export function knobs(): Promise<void> {
  const SHARES = "The same: the main thread in Tideline; in Chromium";
  return inBrowser(async (page, url) => {
    await open(page, url, "");
    const first = await knobMilliseconds(page);
    report("Knob to paint, the first visit", "16 ms", `${first.toFixed(0)} ms`, first < 16);
    report(SHARES, "", await knobShares(page), null);
    const [told, holds, worst] = await overLessons(page, url, 16, knobMilliseconds);
    report("Knob to paint, each lesson", "16 ms", told, holds);
    await openLesson(page, url, worst);
    report(`${SHARES} (${worst})`, "", await knobShares(page), null);
    await open(page, url, job(PROGRAMS.windows, { events: 10_000, keys: 100, batches: 10 }));
    const large = await knobMilliseconds(page);
    report("Knob to paint, 10,000 events", "100 ms", `${large.toFixed(0)} ms`, large < 100);
  });
}

export function scrub(): Promise<void> {
  return inBrowser(async (page, url) => {
    await open(page, url, job(PROGRAMS.windows, { events: 100_000, keys: 100, batches: 20 }));
    const longest = await page.locator("#rewind").evaluate(async (scrubber: HTMLInputElement) => {
      let longest = 0;
      const frame = async (act: () => void) => {
        await new Promise(requestAnimationFrame);
        const began = performance.now();
        act();
        await new Promise((resolve) => setTimeout(resolve));
        longest = Math.max(longest, performance.now() - began);
      };
      const observer = new PerformanceObserver((list) => {
        longest = Math.max(longest, ...list.getEntries().map(({ duration }) => duration));
      });
      observer.observe({ type: "longtask" });
      for (let part = 0; part <= 40; part++) {
        await frame(() => {
          scrubber.valueAsNumber = Math.round((Number(scrubber.max) * part) / 40);
          scrubber.dispatchEvent(new Event("input", { bubbles: true }));
        });
      }
      for (const box of (scrubber.getRootNode() as Document).querySelectorAll("[data-viewport]")) {
        for (let part = 0; part <= 10; part++) await frame(() => (box.scrollTop = (box.scrollHeight * part) / 10));
      }
      return longest;
    });
    report("Scrubbing and scrolling 100,000 events: longest task", "50 ms", `${longest.toFixed(0)} ms`, longest <= 50);
  });
}

/** From the press of the button to the verdict. */
async function checkMilliseconds(page: Page): Promise<number> {
  // Part of the page's code is fetched at the first input.
  await page.getByRole("tab", { name: "Crashes" }).click();
  await page.waitForLoadState("networkidle");
  return page.getByRole("button", { name: "Check exactly-once" }).evaluate(async (button: HTMLElement) => {
    const [began, root] = [performance.now(), button.getRootNode() as Document];
    button.click();
    while (!root.querySelector(".findings")) await new Promise((resolve) => setTimeout(resolve, 1));
    return performance.now() - began;
  });
}

export function crashes(): Promise<void> {
  return inBrowser(async (page, url) => {
    const [told, holds] = await overLessons(page, url, 200, checkMilliseconds);
    report("Crash check of each lesson", "200 ms", told, holds);
    // Each batch of events is followed by one with no data.
    const long = job(PROGRAMS.windows, { events: 250, keys: 5, batches: 50 });
    await open(page, url, long);
    const time = await checkMilliseconds(page);
    report("Crash check of 100 batches, the page", "2 s", `${(time / 1000).toFixed(1)} s`, time < 2000);
    const { seconds } = best(3, "target/release/tideline", "crashes", save("crashes.json", long));
    report("The same, the command", "2 s", `${seconds.toFixed(1)} s`, seconds < 2);
  });
}

export async function load(): Promise<void> {
  const visit = () =>
    inBrowser(
      async (page, url) => {
        const session = await page.context().newCDPSession(page);
        const conditions = { offline: false, latency: 20, downloadThroughput: 10e6 / 8, uploadThroughput: -1 };
        let bytes = 0;
        session.on("Network.loadingFinished", ({ encodedDataLength }) => (bytes += encodedDataLength));
        await session.send("Network.enable");
        await session.send("Network.emulateNetworkConditions", conditions);
        await session.send("Emulation.setCPUThrottlingRate", { rate: 4 });
        await page.goto(url);
        const ready = await page.waitForFunction(() => {
          const roots = [...document.querySelectorAll("*")].flatMap((element) => element.shadowRoot ?? []);
          return [document, ...roots].some((root) => root.querySelector("#event")) && performance.now();
        });
        const arrived = await page.evaluate(() => {
          const wasm = performance.getEntriesByType("resource").find(({ name }) => name.includes("/app-"));
          return wasm ? (wasm.startTime + wasm.duration) / 1000 : NaN;
        });
        return { seconds: Number(await ready.jsonValue()) / 1000, bytes, arrived };
      },
      { gzip: true },
    );
  const { seconds, bytes, arrived } = greatest([await visit(), await visit(), await visit()], (it) => -it.seconds);
  report("First load: transferred", "600 KB", `${(bytes / 1000).toFixed(0)} KB`, bytes <= 600_000);
  report(
    "First load: usable, at 10 Mbit/s and a quarter of the CPU",
    "1.5 s",
    `${seconds.toFixed(1)} s; downloaded by ${arrived.toFixed(1)} s`,
    seconds < 1.5,
  );
}
