// Plays the main journey in Chromium, to learn which parts of the page's wasm it uses.

import { type Page, chromium } from "playwright-core";
import { chromiumOptions } from "./browser";
import type { Files } from "./bundle";
import { RANKS_AT } from "./instrument";
import { startServer } from "./server";

const MOST_FUNCTIONS = 50_000;
const PATIENCE_MS = 120_000;

/** Runs in the page, and keeps the memory of the app's instance where `readUse` finds it. */
const KEEP_MEMORY = `{
  const { instantiate } = WebAssembly;
  WebAssembly.instantiate = async (...values) => {
    const made = await instantiate(...values);
    if (made.exports?.mount) globalThis.appMemory = made.exports.memory;
    return made;
  };
}`;

/** Runs in the page. Until the app is ready its clock races, so it plays in slices as it does on a slow device. */
export const START_SLOWLY = `{
  const { now } = Date;
  let [ahead, leap] = [0, 200];
  Date.now = () => now() + (ahead += leap);
  addEventListener("tideline-ready", () => (leap = 0));
}`;

export interface Use {
  /** Whether the function with this index ran. */
  ran(index: number): boolean;
  /** Its place in the order of first calls. */
  rank(index: number): number;
  /** Whether the heap holds this address, as it does the start of each Python module that was imported. */
  pointsTo(address: number): boolean;
}

async function readUse(page: Page, heapStart: number): Promise<Omit<Use, "ran">> {
  const ranks = await page.evaluate<number[]>(`[...new Uint32Array(appMemory.buffer, ${RANKS_AT}, ${MOST_FUNCTIONS})]`);
  const inHeap = `new Uint32Array(appMemory.buffer).subarray(${heapStart >> 2}).filter((word) => word < ${heapStart})`;
  const addresses = new Set(await page.evaluate<number[]>(`[...new Set(${inHeap})]`));
  return { rank: (index) => ranks[index] ?? 0, pointsTo: (address) => addresses.has(address) };
}

/** Waits until nothing on the page has changed for a while, since playback and saving run on timers. */
const settle = (page: Page) =>
  page.evaluate(`new Promise((resolve) => {
    let timer = setTimeout(resolve, 700);
    new MutationObserver(() => {
      clearTimeout(timer);
      timer = setTimeout(resolve, 700);
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
    setTimeout(resolve, 10000);
  })`);

async function press(page: Page, ...names: string[]): Promise<void> {
  for (const name of names) await page.getByRole("button", { name, exact: true }).click();
}

async function send(page: Page, event: string): Promise<void> {
  const box = page.getByRole("textbox", { name: "Event", exact: true });
  await box.fill(event);
  await box.press("Enter");
  await settle(page);
}

async function playJourney(page: Page): Promise<void> {
  const knob = (name: string) => page.getByLabel(name, { exact: true });
  await send(page, "ann 5 10:07");
  await press(page, "Crash", "Restart");
  await send(page, "dee 1 10:08");
  for (const name of ["Window size", "Watermark"]) await knob(name).press("ArrowRight");
  await press(page, "Pause");
  await send(page, "bob 2 10:15");
  await press(page, "Step", "Step", "Step", "Step", "Crash", "Restart");
  await settle(page);
  for (const name of ["Sink", "Output mode", "Trigger"]) await knob(name).selectOption({ index: 1 });
  await settle(page);
}

/** `site` holds an instrumented wasm. */
export async function rehearse(site: Files, heapStart: number): Promise<Use> {
  const server = await startServer({ root: "www", files: Object.fromEntries(site) });
  const browser = await chromium.launch(chromiumOptions);
  try {
    const visit = async (script: string, play: (page: Page) => Promise<unknown>) => {
      const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
      page.setDefaultTimeout(PATIENCE_MS);
      await page.addInitScript(KEEP_MEMORY + script);
      await page.goto(server.url);
      await page.getByLabel("Watermark", { exact: true }).waitFor();
      await settle(page);
      await play(page);
      return readUse(page, heapStart);
    };
    const [usual, slow] = [
      await visit("", playJourney),
      await visit(START_SLOWLY, (page) => send(page, "ann 5 10:07")),
    ];
    const rank = (index: number) => usual.rank(index) || slow.rank(index);
    return { ...usual, rank, ran: (index) => rank(index) > 0 };
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}
