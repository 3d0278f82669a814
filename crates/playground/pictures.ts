// Takes the two screenshots in `docs`, from the built playground and from the report that it downloads.

import { join } from "node:path";

import { ROOT, start } from "./tests/site";

const site = await start();
const { context, visit } = await site.profile({
  viewport: { width: 1440, height: 680 },
  deviceScaleFactor: 1.5,
});
const user = await visit();
await user.page.locator("select[name=to]").selectOption("stlc");
await user.page.getByLabel("Simplify").uncheck();
await user.seesResult("to stlc by 3 passes");
await user.page
  .locator("#editor span", { hasText: /^bind$/ })
  .last()
  .click();
await user.page.mouse.move(0, 0);
await user.page.keyboard.press("ArrowLeft");
await user.sees("#at-cursor", "Outcome");
await user.page.waitForTimeout(500);
await user.page.screenshot({ path: join(ROOT, "docs/playground.png") });

const [[, html], report] = [await user.download("Report"), await context.newPage()];
await report.setContent(html);
await report
  .locator("#stage-0 .line > span", { hasText: /^bind$/ })
  .last()
  .click();
await report.screenshot({ path: join(ROOT, "docs/report.png") });
await site.stop();
