// The lab: lessons and exercises, the crash check, comparing, generating, importing and sharing.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { unzipSync } from "fflate";
import {
  about,
  button,
  expectProgram,
  expectRows,
  knob,
  openTab,
  press,
  region,
  saved,
  send,
  textBox,
} from "./page.mjs";
import {
  appReady,
  browserTest,
  downloaded,
  eventually,
  expectAccessible,
  expectText,
  inCheckout,
  openApp,
} from "./support.mjs";

const dialog = (page) => page.getByRole("dialog");
const lesson = (page) => region(page, "Lesson");
const sink = (page) => region(page, "Sink output");
const filled = (box) => eventually(async () => (await box.inputValue()) || assert.fail("The box is empty."));

async function chooseFile(page, opener, name, buffer) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, opener)]);
  await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer });
}

browserTest("the crash check names the sink, opens a crash, and passes with MERGE", async ({ page, url }) => {
  await openApp(page, url);
  const panel = await openTab(page, "Crashes");
  await press(page, "Check exactly-once");
  await expectRows(panel, /^[01] /, ["0 same same duplicates same", "1 same same same same"]);
  await expectText(panel, /idempotent sink: not met\s+line 17 The function appends to table totals/i);
  await expectAccessible(page);

  await button(page, "duplicates").first().click();
  await expectText(page.locator("p.spoken"), /crashed in batch 0, after the sink's write/);
  await press(page, "Return to my run");
  await knob(page, "Sink").selectOption("merge");
  await expectText(panel, /Exactly-once, for these inputs/);
});

browserTest("a long crash check shows its progress and can be cancelled", async ({ page, url }) => {
  const program = 'spark.readStream.option("maxFilesPerTrigger", 1).text("in").writeStream.format("console").start()';
  const sends = Array.from({ length: 300 }, () => ({ do: "send", dir: "in", lines: ["a"] }));
  await openApp(page, url, { version: 1, program, steps: [...sends, { do: "start" }] });
  await press(page, "Check exactly-once");
  await eventually(async () => assert.ok(await page.getByRole("progressbar").evaluate((bar) => bar.value > 0)));
  await press(page, "Cancel");
  await button(page, "Check exactly-once").waitFor();
});

for (const hasWorkers of [true, false]) {
  browserTest(
    `a long crash check finds every fault ${hasWorkers ? "with" : "without"} a worker`,
    async ({ page, url }) => {
      const program =
        'spark.readStream.option("maxFilesPerTrigger", 1).text("in").writeStream.format("console").start()';
      const sends = Array.from({ length: 100 }, (_, line) => ({ do: "send", dir: "in", lines: [`${line}`] }));
      if (!hasWorkers) await page.addInitScript("delete globalThis.Worker");
      const checkpointed = program.replace(".start", '.option("checkpointLocation", "c").start');
      await openApp(page, url, { version: 1, program: checkpointed, steps: [...sends, { do: "start" }] });
      const started = hasWorkers && page.waitForEvent("worker", (worker) => worker.url().includes("crash-checker"));
      await Promise.all([started, press(page, "Check exactly-once")]);
      await expectText(page.getByRole("tab", { name: /^Crashes/ }), /^Crashes\s*100$/);
    },
  );
}

browserTest("a pinned run is compared with the one on screen, and the sweep finds a delay", async ({ page, url }) => {
  await openApp(page, url);
  await openTab(page, "Compare");
  await press(page, "Pin this run");
  const panel = await openTab(page, "Sweep");
  await press(page, "Sweep the delay");
  await expectText(panel, /least delay that does so is 16 min 1 s\. It drops 0 of 7 rows/);
  await expectAccessible(page);
  await press(page, "Use this delay");
  await expectProgram(page, /withWatermark\("time", "961 seconds"\)/);
  await openTab(page, "Compare");
  await expectRows(panel, /only here/, ["09:50 cy 5 only here"]);
  await expectAccessible(page);
});

browserTest("a lesson asks for a prediction, checks the result, and is remembered", async ({ page, url }) => {
  await openApp(page, url);
  await press(page, "Lessons");
  await dialog(page).getByRole("button", { name: "Which late rows count?" }).waitFor();
  await expectAccessible(page);
  await dialog(page).getByRole("button", { name: "Which late rows count?" }).click();
  await press(page, "Neither");
  await send(page, "dee 1 10:14");
  await expectText(lesson(page), /Met:\s+Rows dropped as late.*Not met:\s+Rows behind/s);
  await expectAccessible(page);
  await send(page, "eve 1 10:31");
  await expectText(lesson(page), /Solved\..*You predicted “Neither”, but it is: Only the one from 10:31/s);

  await saved(page);
  await page.reload();
  await press(page, "Lessons");
  await expectText(dialog(page).getByRole("button", { name: "Which late rows count?" }), /done/);

  await press(page, "Close", "Reset", "Neither");
  await expectText(lesson(page), /Not met:\s+Rows dropped as late/);
});

browserTest("a lesson in parts goes on from one to the next", async ({ page, url }) => {
  await page.goto(`${url}?lesson=merge-that-adds`);
  await press(page, "7", "Restart");
  await expectText(sink(page), /added twice/);
  await press(page, "Next part", "The batch id", "Hint", "Show me");
  await expectText(lesson(page), /Part 2 of 2.*Solved/s);
});

browserTest("an exercise written in the page is graded in an embed", async ({ page, url }) => {
  await openApp(page, url);
  await press(page, "Embed");
  const snippet = textBox(page, "Paste this into your page");
  const plain = await filled(snippet);
  await page.getByLabel("no duplicates under any crash").check();
  await textBox(page, "What the learner is asked to do").fill("<b>Fix</b> it");
  await expectAccessible(page);
  const html = await eventually(async () => {
    assert.notEqual(await filled(snippet), plain);
    return snippet.inputValue();
  });

  await page.goto(`${url}embed.html?lesson=late-rows`);
  await page.setContent(html);
  await page.evaluate(() => addEventListener("message", ({ data }) => (globalThis.heard ??= []).push(data)));
  const frame = page.frameLocator("iframe");
  await expectText(lesson(frame), /<b>Fix<\/b> it.*Not met.*now: 3/s);
  await knob(frame, "Sink").selectOption("merge");
  await expectText(lesson(frame), /Solved/);
  await page.waitForFunction(() => globalThis.heard?.some((message) => message.passed === true && message.score === 1));
});

browserTest("the same seed generates the same traffic", async ({ page, url }) => {
  await openApp(page, url);
  const generate = async (seed) => {
    await press(page, "Generate");
    await page.getByLabel("How many").fill("30");
    await page.getByLabel("Seed").fill(seed);
    await expectAccessible(page);
    await press(page, "Add them", "Download");
    const { bytes } = await downloaded(page, () => press(page, "Scenario file"));
    await press(page, "Close", "Undo");
    return JSON.parse(bytes).steps.flatMap((step) => step.lines ?? []);
  };
  const first = await generate("5");
  assert.equal(first.length, 7 + 30);
  assert.deepEqual(await generate("5"), first);
  assert.notDeepEqual(await generate("6"), first);
});

browserTest("a dropped file is previewed, and an ambiguous date is asked about", async ({ page, url }) => {
  await openApp(page, url);
  await textBox(page, "Event").evaluate((box) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["Time;User;Amount\r\n01/03/2024 10:07;ann;5\r\n"], "sales.csv"));
    box.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true, composed: true }));
  });
  await dialog(page).getByRole("button", { name: "1 March" }).click();
  await expectText(dialog(page).getByRole("table"), /ann\s+5\s+2024-03-01 10:07/);
  await expectAccessible(page);
  await press(page, "Add 1 row");
  await expectText(about(page), /Counted in window 10:00–10:10/);
});

browserTest("a file too large to trace is played by the worker", async ({ page, url }) => {
  const program = `spark.readStream.text("in").groupBy().count().writeStream.outputMode("complete").format("console").start()`;
  await openApp(page, url, { version: 1, program, folders: ["in"], steps: [{ do: "start" }] });
  await press(page, "Import");
  await chooseFile(page, "Choose a file", "day.txt", Buffer.from("a\n".repeat(160_000)));
  await press(page, "Run all 160000 lines in the background");
  await expectText(dialog(page), /\|160000\|/);
  await expectAccessible(page);
});

browserTest("a shared link opens the same run, and leaves the visitor's own", async ({ page, url }) => {
  await openApp(page, url);
  await send(page, "zed 9 10:15");
  await press(page, "Share");
  const link = await filled(textBox(page, "Link"));
  await expectAccessible(page);
  await press(page, "Close");
  await send(page, "own 1 10:15");
  await saved(page);

  await page.goto("about:blank");
  await page.goto(link);
  await appReady(page);
  await expectRows(sink(page), /zed|own/, ["10:10 zed 9"]);
  await press(page, "Runs", "Open");
  await expectRows(sink(page), /zed|own/, ["10:10 zed 9", "10:10 own 1"]);
});

browserTest("runs are imported, named, exported and deleted", async ({ page, url }) => {
  await openApp(page, url);
  await send(page, "ann 5 10:07");
  await press(page, "Runs");
  await chooseFile(page, "Import a file", "cut.json", Buffer.from('{"version": 1, "program": "'));
  await expectText(dialog(page), /cut\.json: This is not a valid scenario/);
  await chooseFile(page, "Import a file", "v1.json", await readFile(inCheckout("tests/fixtures/scenario-v1.json")));
  await expectProgram(page, /orderBy\('key'\)/);

  await saved(page);
  await press(page, "Runs");
  const names = () => textBox(page, "Name").evaluateAll((boxes) => boxes.map((box) => box.value));
  await eventually(async () => assert.equal((await names()).length, 2));
  await expectAccessible(page);
  const { bytes } = await downloaded(page, () => press(page, "Export the open run"));
  assert.equal(JSON.parse(bytes).stateLimit, 1000);
  await button(page, "Delete").last().click();
  await press(page, "Delete for good");
  await eventually(async () => assert.equal((await names()).length, 1));
  await textBox(page, "Name").fill("Mine");
  await textBox(page, "Name").press("Enter");
  await saved(page);
  await page.reload();
  await press(page, "Runs");
  await eventually(async () => assert.deepEqual(await names(), ["Mine"]));
});

browserTest("Download gives the job, its input and the spark-submit line", async ({ page, url }) => {
  await openApp(page, url);
  await press(page, "Download");
  const files = unzipSync((await downloaded(page, () => press(page, "For real Spark"))).bytes);
  const text = (name) => Buffer.from(files[name]).toString();
  assert.match(text("job.py"), /withWatermark/);
  assert.match(text("events/part-00001"), /09:54/);
  assert.match(text("run.sh"), /^spark-submit /m);
});
