import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { COMMAND } from "../benchmarks/src/common.js";
import { find, lacks } from "./tools.js";

/** Nobody has proved that this ends at 1 and not in another cycle. */
const ENDLESS =
  "var n, start: Int; assume n > 4; start := n;\nwhile (n != 1) { if (n % 2 == 0) n := n / 2; else n := 3 * n + 1; assert n != start; }";

describe.skipIf(lacks("chromium"))("the web app", () => {
  let [server, url, browser, page, faults] = [];
  const text = (selector) =>
    expect.poll(() => page.locator(selector).first().textContent({ timeout: 60_000 }), { timeout: 60_000 });
  const type = (source) => page.locator(".cm-content").fill(source);
  const idle = () => page.locator("#views[aria-busy=false]").waitFor({ timeout: 60_000 });

  beforeAll(async () => {
    server = spawn(process.execPath, [COMMAND, "serve", "--port", "0"]);
    [url] = /http\S+/.exec(await once(server.stdout, "data"));
    browser = await chromium.launch({ executablePath: find("chromium") });
  });
  afterAll(async () => {
    await browser?.close();
    server?.kill();
  });
  beforeEach(async () => {
    [page, faults] = [await browser.newPage(), []];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
      "request",
      (request) => /^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) || faults.push(request.url()),
    );
    await page.goto(url);
    await idle();
  });
  afterEach(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });

  it("proves Figure 1 on the first visit, with its rounds and downloads", async () => {
    await text("#verdict").toBe("safe");
    await text(".beside").toBe("invariant x + y != 0");
    await page.getByRole("slider", { name: "round" }).fill("0");
    await text("#round").toMatch(/Round 1 of .*fails/);
    const [download] = await Promise.all([page.waitForEvent("download"), page.selectOption("#download", "boogie")]);
    expect(readFileSync(await download.path(), "utf8")).toContain("invariant x + y != 0;");
  });

  it("steps through a counterexample", async () => {
    await type("var i: Int;\ni := 0;\nwhile (i < 2) { i++; }\nassert i == 0;");
    await page.keyboard.press("Control+Enter");
    await text("#verdict").toBe("unsafe");
    for (let step = 0; step < 2; step++) await page.getByLabel("Next step").click();
    await text(".changed").toBe("0 → 1");
    await text(".marked").toContain("while");
    await page.getByRole("slider", { name: "step" }).press("End");
    await text(".marked").toContain("assert");
  });

  it("shows cells, states, a tree and rounds for a function with a contract", async () => {
    await page.selectOption("#examples", { label: "A function with a contract" });
    await text("#functions").toContain("find: safe");
    expect(await page.locator(".cell:not(.outside)").count()).toBeGreaterThan(3);
    expect(await page.locator(".cell .band[class*=segment]").count()).toBeGreaterThan(0);
    await text("#plot .legend").toMatch(/[1-9]\d* good.* [1-9]\d* bad/);
    await text("#tree").toContain("a[k] != key");
    await page.getByRole("slider", { name: "round" }).fill("0");
    await text("#round").toMatch(/Round 1 of \d+, by the contract's guesses/);
  });

  it("highlights ACSL, but no other comment and no string", async () => {
    await page.selectOption("#examples", { label: "A function with a contract" });
    await type(`/*@ requires n > 0; // assigns nothing
  ensures \\result == 7; */
int f(int n) { char *s = "/*@ lemma"; /* //@ axiom */
  //@ assert n > 0;
  int loop = n; return 7; }`);
    await expect
      .poll(() => page.locator(".tok-keyword").allTextContents())
      .toEqual(["requires", "ensures", "\\result", "assert", "return"]);
    expect(await page.locator(".tok-comment").allTextContents()).toEqual(["// assigns nothing", "/* //@ axiom */"]);
  });

  it("draws an array with the invariant's segments, and steps through a run", async () => {
    await page.selectOption("#examples", { label: "Two segments of an array" });
    await text(".key").toContain("\\forall integer k");
    await page.getByRole("slider", { name: "state" }).press("End");
    await text("#frame").toContain("Loop at line 9");
    // The first loop only fills the array.
    await text("[aria-label=Loop] option:checked").toBe("loop at line 9");
    await text(".beside").toBe("no invariant is needed");
    // At the end the two indices have met, and each cell is in one of the two segments.
    expect(await page.locator(".pointers", { hasText: /low, high|high, low/ }).count()).toBe(1);
    const marked = await page.locator(".cell .band[class*=segment]").count();
    expect(marked).toBe(await page.locator(".cell:not(.outside)").count());
    expect(await page.locator("#editor .cm-scroller").evaluate((box) => box.scrollHeight - box.clientHeight)).toBe(0);
  });

  it("gives a function its verdict, and inserts its annotations", async () => {
    await page.selectOption("#examples", { label: "A function with a contract" });
    await text("#functions").toContain("find: safe");
    await page.getByText("Insert annotations").click();
    await text(".cm-content").toContain("loop variant n - i;");
  });

  it("shows a recursive function's summary, and a failure as a tree of calls", async () => {
    await page.selectOption("#examples", { label: "A summary of a recursive function" });
    await text("#result").toContain("Summary of gcd");
    await page.selectOption("#examples", { label: "A bug in a tree of calls" });
    await text("#calls > details > summary").toBe("ways(stairs = 6) returns 13");
  });

  it("finds a run-time error once its check is ticked", async () => {
    await page.selectOption("#examples", { label: "A run-time error (tick bounds)" });
    await idle();
    await page.getByLabel("bounds").check();
    await page.click("#run");
    await text("#verdict").toBe("unsafe");
    await text("#frame").toContain("used = 8");
  });

  it("finds a use after free once lifetime is ticked", async () => {
    await page.selectOption("#examples", { label: "A function with a contract" });
    await page.getByLabel("lifetime").check();
    await type("#include <stdlib.h>\nint main(void) { int *p = calloc(1, 4); if (!p) return 0; free(p); return *p; }");
    await page.click("#run");
    await text("#verdict").toBe("unsafe");
    await page.getByRole("slider", { name: "step" }).press("End");
    await text("#moment").toContain("no longer exists");
  });

  it("steps through the interpreter's run, and says what was cross-checked unless that is turned off", async () => {
    await page.selectOption("#examples", { label: "A bug in bytes, traced by the interpreter" });
    await text("#result").toContain("interpreter");
    await page.getByRole("slider", { name: "step" }).press("End");
    await text("#values").toContain("oldest");
    await page.getByLabel("cross-check").uncheck();
    await type("int main(void) { int i = 0; while (i < 9) i++; assert(i == 9); }");
    await page.click("#run");
    await text("#verdict").toBe("safe");
    expect(await page.locator("#result").textContent()).not.toContain("interpreter");
  });

  it("shows a syntax error in place, as text", async () => {
    await type('var x: Int;\nx := "<img src=x>";');
    await text(".cm-line:nth-child(2) .beside").toContain("<img src=x>");
    expect([await page.locator(".cm-lintRange-error").count(), await page.locator("main img[src=x]").count()]).toEqual([
      1, 0,
    ]);
  });

  it("stops a long run and starts another", async () => {
    await type(ENDLESS);
    await page.click("#run");
    await text("#status").toMatch(/Round [1-9]/);
    await page.click("#stop");
    await text("#result").toContain("The search was stopped");
    await page.selectOption("#examples", { label: "Nested loops" });
    await text("#verdict").toBe("safe");
  });

  it("judges an invariant of the user's, beside a pinned run", async () => {
    await page.getByText("Pin to compare").click();
    await page.fill("#invariant", "x + y > 0");
    await page.keyboard.press("Enter");
    await text(".conditions").toContain("initiation fails");
    await text("#comparison").toContain("Verdictsafeunknown");
  });

  it("reopens a shared link elsewhere, and loses nothing on a reload", async () => {
    await type("var é: Int; é := 5; while (*) { é++; } assert é ≥ 5;");
    await page.selectOption("#learner", "ice-tree");
    await page.click("#share");
    const link = page.url();
    await page.close();
    page = await browser.newPage();
    await page.goto(link);
    await text(".beside").toBe("invariant é >= 5");
    await page.fill("#seed", "7");
    await page.reload();
    await text(".beside").toBe("invariant é >= 5");
    expect([await page.inputValue("#learner"), await page.inputValue("#seed")]).toEqual(["ice-tree", "7"]);
  });

  it("does not grow over 50 runs", async () => {
    const session = await page.context().newCDPSession(page);
    const sizeAfter = async (runs) => {
      for (let run = 0; run < runs; run++) {
        await page.click("#run");
        await idle();
      }
      await session.send("HeapProfiler.collectGarbage");
      return (await session.send("Runtime.getHeapUsage")).usedSize;
    };
    const before = await sizeAfter(10);
    expect((await sizeAfter(50)) - before).toBeLessThan(2e6);
    expect(page.workers().length).toBeLessThanOrEqual(2);
  });

  it("works under a sub-path of a host that sets no headers", async () => {
    const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
    const host = createServer((request, response) => {
      const path = request.url.replace(/^\/some\/where\//, "apps/web/dist/").replace(/\/$/, "/index.html");
      if (path.startsWith("apps/") && existsSync(path))
        response
          .writeHead(200, { "Content-Type": types[extname(path)] ?? "application/octet-stream" })
          .end(readFileSync(path));
      else response.writeHead(404).end();
    }).listen(0, "127.0.0.1");
    await once(host, "listening");
    try {
      await page.goto(`http://127.0.0.1:${host.address().port}/some/where/`, { waitUntil: "commit" });
      await text("#verdict").toBe("safe");
    } finally {
      host.close();
    }
  });
});
