// Programs that would hold up the page.

import assert from "node:assert/strict";
import { button, controls, expectProgram, press, saved, send, textBox } from "./page.mjs";
import { browserTest, eventually, expectText, openApp } from "./support.mjs";

const dialog = (page) => page.getByRole("dialog");

/** Rows that share a long text count for much work, and take little time. A thousand events pay for it. */
const HEAVY = `from pyspark.sql import functions as F
spark.readStream.text("in").select(F.lit("x" * 250_000)).writeStream.format("noop").start()`;
const lines = Array(1000).fill("a");

browserTest("an endless loop is refused at its line", async ({ page, url }) => {
  await openApp(page, url, { version: 1, program: "x = 1\nwhile True: pass", steps: [{ do: "start" }] });
  await expectText(page.locator(".remarks"), /Not simulated, at line 2.*Python steps/s);
});

browserTest("an endless loop of actions is refused by the worker, and the edit stays", async ({ page, url }) => {
  const loop = `while True: spark.range(99).selectExpr("repeat('x', 100000)").write.format("noop").mode("append").save()`;
  await openApp(page, url);
  await textBox(page, "Program").fill(loop);
  await press(page, "Replay with this program");
  await expectText(dialog(page), /line 1: This is past Tideline's limit of \d+ units of work/);
  await press(page, "Close");
  await expectProgram(page, /while True/);
});

browserTest("a link with a batch too heavy for the page is played by the worker", async ({ page, url }) => {
  await openApp(page, url, { version: 1, program: HEAVY, steps: [{ do: "send", dir: "in", lines }, { do: "start" }] });
  await expectText(dialog(page), /plays in the background.*The job ran 1 batch\./s);
  assert.doesNotMatch(await dialog(page).innerText(), /units of work/);
});

browserTest("a run that ends in a refusal says so before the page has played it", async ({ page, url }) => {
  const program = `spark.readStream.format("rate").option("rowsPerSecond", 10_000).load().writeStream.format("noop").start()`;
  await page.addInitScript(() => {
    const note = () => (globalThis.told ||= /It ends in a refusal.*/.exec(document.body.textContent)?.[0]);
    new MutationObserver(() => document.body && note()).observe(document, { subtree: true, childList: true });
  });
  await openApp(page, url, { version: 1, program, steps: [{ do: "start" }, { do: "wait", for: "1 hour" }] });
  assert.match(await page.evaluate(() => globalThis.told), /Tideline's limit of/);
  await expectText(page.locator(".remarks"), /Tideline's limit of/);
  assert.equal(await dialog(page).count(), 0);
});

for (const isReachable of [true, false]) {
  const worker = isReachable ? "after the worker" : "when the worker cannot be fetched";
  browserTest(`a heavy run that fits the page is shown there ${worker}`, async ({ page, url }) => {
    let asked = 0;
    await page.route("**/engine-*", (route) => (asked++, isReachable ? route.continue() : route.fulfill({ body: "" })));
    const program = HEAVY.replace("250_000", "50_000");
    await openApp(page, url, { version: 1, program, steps: [{ do: "send", dir: "in", lines }, { do: "start" }] });
    await expectText(controls(page), /Batch 0 read 1,?000 rows/);
    assert.equal(asked, 1);
    assert.equal(await dialog(page).count(), 0);
  });
}

browserTest("events that make such a batch stay on the page, paused before it", async ({ page, url }) => {
  await openApp(page, url, { version: 1, program: HEAVY, folders: ["in"], steps: [{ do: "start" }] });
  await send(page, lines.join("\n"));
  await expectText(dialog(page), /The job ran 1 batch\./);
  await press(page, "Close");
  await expectText(controls(page), /Paused/);
  await saved(page);
  await page.reload();
  await button(page, "Restart").waitFor();
  await eventually(async () => assert.match(await page.locator(".checkpoint").innerText(), /offsets\/0\s+no commit/));
  assert.doesNotMatch(await page.locator(".remarks").innerText(), /units of work/);
});
