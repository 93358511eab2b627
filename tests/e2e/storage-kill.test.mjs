// Kills Chromium at random moments during playback, and starts it again on the same profile.
//
// KILLS sets how many times, and SEED which moments.

import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";
import { expectRows, press, region, saved } from "./page.mjs";
import { dump, leaveApp, mergeJob, restore } from "./storage-support.mjs";
import { chromiumOptions, expectText, openApp, PATIENCE_MS, serveSite } from "./support.mjs";

const KILLS = Number(process.env.KILLS ?? 5);
const BATCHES = 6;
const PHASES = 5 * BATCHES;
const JOB = mergeJob(BATCHES);
const TOTALS = ["ann 21", "user0 2", "user1 2", "user2 2"];

let seed = Number(process.env.SEED ?? 1);
const random = () => (seed = (seed * 48271 + 11) % 2147483647) / 2147483647;

/** With no pause between phases, a write is nearly always under way. It counts the transactions that begin. */
function hurry() {
  const [later, begin] = [globalThis.setTimeout, IDBDatabase.prototype.transaction];
  globalThis.setTimeout = (callback, delay, ...rest) => later(callback, delay === 250 ? 0 : delay, ...rest);
  IDBDatabase.prototype.transaction = function (...args) {
    if (--globalThis.transactionsLeft === 0) globalThis.onMoment();
    return begin.apply(this, args);
  };
}

async function launch(profile) {
  const context = await chromium.launchPersistentContext(profile, { ...chromiumOptions, serviceWorkers: "block" });
  context.setDefaultTimeout(PATIENCE_MS);
  await context.addInitScript(hurry);
  const tools = await context.browser().newBrowserCDPSession();
  let processes = [];
  /** Notes the browser's own processes, its renderers and its storage service, so that `kill` need not ask. */
  const aim = async () => ({ processInfo: processes } = await tools.send("SystemInfo.getProcessInfo"));
  const kill = async () => {
    const closed = once(context, "close");
    for (const { id } of processes) {
      try {
        process.kill(id, "SIGKILL");
      } catch {
        // It went with the browser's main process.
      }
    }
    await closed;
  };
  return { page: context.pages()[0], aim, kill, close: () => context.close() };
}

/** The stored steps and files, without the run's id and the checksums that depend on it. */
async function storedState(page) {
  const entries = Object.entries(await dump(page)).filter(([key]) => key.startsWith("run/"));
  return JSON.stringify(entries.map(([key, text]) => [key.replace(/^run\/[^/]+/, ""), atob(text).slice(5)]));
}

async function openAfresh(page, url) {
  await leaveApp(page, url);
  await restore(page, Object.fromEntries(Object.keys(await dump(page)).map((key) => [key, null])));
  await openApp(page, url, JOB);
  await saved(page);
}

/** What is stored after each phase of a run that nothing interrupts. */
async function wholeSteps(page, url) {
  await openAfresh(page, url);
  const states = [await storedState(page)];
  while (states.length <= PHASES) {
    await press(page, "Step");
    await saved(page);
    states.push(await storedState(page));
  }
  await expectRows(region(page, "Sink output"), /./, TOTALS);
  return states;
}

/** Plays until a few milliseconds after a transaction begins, or to the end. */
async function playForAWhile(page) {
  await page.getByLabel("Speed", { exact: true }).selectOption({ label: "fast" });
  await page.evaluate(
    (count) => {
      globalThis.transactionsLeft = count;
      globalThis.moment = new Promise((resolve) => (globalThis.onMoment = resolve));
    },
    1 + Math.floor(random() * PHASES),
  );
  const moment = page.evaluate(() => globalThis.moment).catch(() => undefined);
  const ended = region(page, "Sink output").getByRole("cell", { name: "21", exact: true }).waitFor();
  void press(page, "Play").catch(() => undefined);
  await Promise.race([moment, ended.catch(() => undefined)]);
  await sleep(random() * 10);
}

/** A site, and a browser that can be killed and started again on the same profile. */
async function killable(t) {
  const [site, profile] = [await serveSite(), await mkdtemp(join(tmpdir(), "tideline-"))];
  const it = { url: site.url, browser: await launch(profile) };
  t.after(async () => {
    await Promise.all([it.browser.close(), site.close()]);
    await rm(profile, { recursive: true, force: true });
  });
  /** `damage` rewrites the bytes of IndexedDB's LevelDB log in between. */
  it.killAndStart = async (damage) => {
    await it.browser.kill();
    if (damage) {
      const log = (await readdir(profile, { recursive: true })).find((path) => /IndexedDB.*\d\.log$/.test(path));
      assert.ok(log, "this Chromium does not keep IndexedDB in LevelDB");
      await writeFile(join(profile, log), damage(await readFile(join(profile, log))));
    }
    it.browser = await launch(profile);
    await it.browser.aim();
    return it.browser.page;
  };
  return it;
}

test("a kill that tears the browser's log loses nothing at any later start", async (t) => {
  const { url, browser, killAndStart } = await killable(t);
  await openAfresh(browser.page, url);
  await press(browser.page, "Step");
  await saved(browser.page);
  await browser.aim();
  let page = await killAndStart((log) => log.subarray(0, -3));
  await openApp(page, url);
  await press(page, "Restart");
  await expectRows(region(page, "Sink output"), /./, TOTALS);
  await saved(page);

  page = await killAndStart();
  await openApp(page, url);
  await expectRows(region(page, "Sink output"), /./, TOTALS);
  await expectText(page.locator(".notices"), /^$/);
});

test("the page says so when the browser has emptied its damaged storage", async (t) => {
  const { url, browser, killAndStart } = await killable(t);
  await openAfresh(browser.page, url);
  await browser.aim();
  const page = await killAndStart((log) => log.fill(0xff, 10, 14));
  await openApp(page, url);
  await expectText(page.locator(".notices"), /found its storage damaged and emptied it/);
  await press(page, "Dismiss");
  await expectText(page.locator(".notices"), /^$/);
});

test(`a run opens at a whole step and recovers after each of ${KILLS} kills`, async (t) => {
  const site = await killable(t);
  const [states, reached] = [await wholeSteps(site.browser.page, site.url), new Set()];
  for (let kill = 1; kill <= KILLS; kill++) {
    await openAfresh(site.browser.page, site.url);
    await site.browser.aim();
    await playForAWhile(site.browser.page);

    const page = await site.killAndStart();
    await leaveApp(page, site.url);
    const stored = await storedState(page);
    const phase = states.indexOf(stored);
    assert.notEqual(phase, -1, `kill ${kill} left the run between two steps: ${stored}`);
    reached.add(phase);
    await openApp(page, site.url);
    await press(page, "Restart");
    await expectRows(region(page, "Sink output"), /./, TOTALS);
    await expectText(page.locator(".notices"), /^$/);
    await saved(page);
  }
  t.diagnostic(`the kills left the run at ${reached.size} of its ${states.length} steps`);
});
