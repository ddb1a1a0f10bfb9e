import { expect, test } from "./fixtures.ts";
import { DISC } from "./models.ts";

test("an edited model is solved on the software adapter", async ({ page, playground }) => {
  await playground.open(DISC, { instances: 3 });
  await playground.expectCost(4);
  const backend = page.getByLabel("Back end");
  await expect(backend, "a software adapter is not taken unasked").toHaveValue("auto");

  await playground.replaceText(DISC.replace("radius^2", "0.25 * radius^2"));
  await backend.selectOption("software");
  await playground.done(280_000);
  await playground.expectCost(6.25);
  await expect(backend).toHaveValue("software");
  await expect(playground.messages, "nothing fell back to the CPU").toBeHidden();

  await playground.tab("Inspector").click();
  await expect(page.getByTestId("inspected-cost")).toHaveText(/^6\.2(5|4999)/);
});
