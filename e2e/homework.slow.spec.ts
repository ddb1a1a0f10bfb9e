import { expect, test } from "./fixtures.ts";

test("a homework's goals turn green for the model as it stands, also in an embed", async ({
  page,
  playground,
}) => {
  await playground.goto("#example=homework");
  const lesson = page.getByRole("region", { name: "Lesson" });
  const goals = page.getByRole("status", { name: "Goals" });
  await expect(lesson.getByRole("heading", { level: 2 })).toHaveText("Homework: two ways round");
  await expect(lesson.locator(".katex")).toHaveCount(1);
  await expect(goals).toHaveText("1 of 3 met");
  await playground.expectAccessible();

  await playground.focusEditor();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.insertText("s.t. zone: (x - 2)^2 + y^2 >= 0.81; s.t. side: y >= 0;");
  await expect(goals).toHaveText("Run to check them");
  await expect(lesson.getByRole("img", { name: "Met", exact: true })).toHaveCount(0);
  await playground.button("Run").click();
  await expect(goals).toHaveText("3 of 3 met");

  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await playground.button("Share").click();
  await playground.button("Copy code to embed").click();
  const code = await page.evaluate(() => navigator.clipboard.readText());
  const course = `${process.env.WEBIPM_SITE}course.html`;
  await page.route(course, (route) =>
    route.fulfill({ contentType: "text/html", body: `<link rel="icon" href="data:,">${code}` }),
  );
  await page.goto(course);
  const frame = page.frameLocator("iframe");
  await expect(frame.getByRole("status", { name: "Goals" })).toHaveText("3 of 3 met");
  await expect(frame.locator(".header")).toHaveCount(0);
  await expect(frame.getByRole("button", { name: "Open in a new tab" })).toBeVisible();
});

test("notes stay text, and stay while the model is wrong", async ({ page, playground }) => {
  const notes = [
    "# <b>Title</b>",
    "<script>document.title = 'run'</script>",
    "<img src=x onerror=alert(1)> ![a picture](https://example.org/a.png)",
    String.raw`[plain](javascript:alert(1)) $\href{https://example.org}{x}$ $\frac{$`,
    "[a lesson](#lesson=watchdog)",
  ];
  await playground.open(`${notes.map((line) => `#> ${line}\n#>\n`).join("")}var x; minimize f: ;`);
  const lesson = page.getByRole("region", { name: "Lesson" });
  await expect(lesson.getByRole("heading")).toHaveText("<b>Title</b>");
  await expect(lesson).toContainText(/<script>.*<img src=x.* a picture\s+plain/s);
  await expect(lesson.locator("script, img, b")).toHaveCount(0);
  await expect(lesson.getByRole("link")).toHaveText(["a lesson"]);
});
