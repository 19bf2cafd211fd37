// Keep work through a new login, and hand it in, in Firefox. Playwright cannot drive Debian's.
// node firefox.js FIREFOX FIRST_ADDRESS SECOND_ADDRESS FOLDER prints the class table.
/* global console, document, localStorage */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { argv } from "node:process";
import puppeteer from "puppeteer-core";

const [executablePath, first, second, folder] = argv.slice(2);
const browser = await puppeteer.launch({ browser: "firefox", executablePath });
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(150_000);
  await page.setViewport({ width: 1366, height: 768 });
  const sees = (selector, words) =>
    page.waitForFunction(
      (selector, words) => {
        const found = document.querySelector(selector);
        return (found?.value ?? found?.textContent)?.includes(words);
      },
      {},
      selector,
      words,
    );
  await page.goto(first);
  await page.locator(".choice").click();
  await page.type(".write textarea", "They are immune.");
  await page.click("#to-the-end");
  await sees("#status-word", "Finished");

  await page.evaluate(() => localStorage.clear());
  await page.goto(second);
  await sees(".write textarea", "They are immune.");
  await page.click("#hand-in-button");
  await page.locator("#pupil-name").fill("Fay");
  await sees("#hand-in-text", "Name: Fay");
  const file = join(folder, "fay.txt");
  writeFileSync(file, await page.$eval("#hand-in-text", (box) => box.value));
  await page.keyboard.press("Escape");
  await (await page.$("#open")).uploadFile(file);
  await sees("#class-rows", "Fay");
  console.log(await page.$eval("#class", (dialog) => dialog.innerText));
} finally {
  await browser.close();
}
