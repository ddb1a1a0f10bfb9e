import { afterAll, expect, test } from "vitest";
import { Desk, ROOT } from "../testing/cli.ts";

const desk = new Desk();
afterAll(() => desk.remove());

test("solve prints a lesson's goals after a whole batch, and not after a shard", () => {
  const command = `webipm solve '${ROOT}public/examples/homework.mod' --instances 4 --workers 1`;
  expect(desk.must(command)).toMatch(
    /^goal met +The tether holds\ngoal not met +The drone .* \(0 of 4 instances meet it; instance 0 does not\)$/m,
  );
  expect(desk.must(`${command} --shard 1/2`)).not.toContain("goal");
});
