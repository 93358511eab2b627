// Programs that would hold up the page.

import assert from "node:assert/strict";
import { button, controls, press, saved, send } from "./page.mjs";
import { browserTest, eventually, expectText, openApp } from "./support.mjs";

const dialog = (page) => page.getByRole("dialog");

/** Rows that share a long text count for much work, and take little time. A thousand events pay for it. */
const HEAVY = `from pyspark.sql import functions as F
spark.readStream.text("in").select(F.lit("x" * 250_000)).writeStream.format("noop").start()`;
const lines = Array(1000).fill("a");

browserTest("an endless loop of actions is refused at its line", async ({ page, url }) => {
  const program =
    'from pyspark.sql import functions as F\nwhile True: spark.range(9).select(F.lit("x" * 10**6)).write.format("noop").mode("append").save()';
  await openApp(page, url, { version: 1, program, steps: [{ do: "start" }] });
  await expectText(page.locator(".remarks"), /Not simulated, at line 2.*units of work/s);
  assert.equal(await dialog(page).count(), 0);
});

browserTest("a link with a batch too heavy for the page is played by the worker", async ({ page, url }) => {
  await openApp(page, url, { version: 1, program: HEAVY, steps: [{ do: "send", dir: "in", lines }, { do: "start" }] });
  await expectText(dialog(page), /plays in the background.*The job ran 1 batch\./s);
  assert.doesNotMatch(await dialog(page).innerText(), /units of work/);
});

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
