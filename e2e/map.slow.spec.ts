import { expect, test } from "./fixtures.ts";

test.describe("the Map on a small, dense screen", () => {
  test.use({ viewport: { width: 1280, height: 800 }, deviceScaleFactor: 2 });

  test("fits its card, picks the cell under the pointer, and follows the instance", async ({
    page,
    playground,
  }) => {
    const model = "param at; var x := at + 1; var y := 1; minimize f: sqrt(1 + (x - at)^2) + y^4;";
    await playground.open(model, {
      files: [{ name: "at.csv", text: "at\n0\n500\n" }],
      upperView: "map",
      lowerView: "instances",
    });
    const map = page.locator(".branch-map");
    await expect(map.getByRole("heading")).toHaveText("3,072 starts");
    await page.getByLabel("Switch a branch off").selectOption("watchdog");
    await expect(page.getByRole("group", { name: "The solve to follow" })).toContainText("Without");
    const hidden = (card: Element): number[] => [
      card.scrollHeight - card.clientHeight,
      card.scrollWidth - card.clientWidth,
    ];
    expect(await page.locator('[data-view="map"]').evaluate(hidden)).toEqual([0, 0]);

    // Cells side by side, so each lies within the start's ring. The pointer is less than a pixel inside.
    const { x, y, width, height } = (await map.locator(".plane-surface").boundingBox())!;
    for (let column = 30; column < 36; column++) {
      const place = [x + (column * width) / 64 + 0.55, y + (20.5 * height) / 48] as const;
      await page.mouse.click(...place);
      const centre = async (): Promise<number> => {
        const ring = (await map.locator(".ring").boundingBox())!;
        return Math.floor((64 * (ring.x + ring.width / 2 - x)) / width);
      };
      await expect.poll(centre).toBe(column);
    }

    await page.locator('[data-view="instances"]').getByText("500", { exact: true }).click();
    await expect(
      page.getByRole("group", { name: /^The iterates over/ }).getByRole("application"),
    ).toHaveAccessibleName(/at 501, 1\./);
  });
});
