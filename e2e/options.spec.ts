import { expect, test } from "./fixtures.ts";

test("a model may name any of IPOPT's options, and a time limit ends a solve that would not end", async ({
  page,
  playground,
}) => {
  await playground.open(`
    var x := 1;
    minimize f: abs(x)^1.5;
    option ipopt_options 'hessian_approximation=limited-memory accept_every_trial_step=yes maxit=2e9 max_wall_time=0.01';`);
  // So many iterations make a batch heavy, and it waits to be asked for.
  await expect(playground.stage).toHaveText("Waiting");
  await playground.button("Run").first().click();
  await playground.done();
  await expect(page.getByText("the exact Hessian stands in").first()).toBeVisible();
  await expect(playground.messages).toContainText("The time limit of 0.01 s (max_wall_time) was reached");
});
