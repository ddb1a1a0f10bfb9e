import type { Page, Route, Worker } from "@playwright/test";

const WORKER_SCRIPT = /\/assets\/worker-[^/]*\.js$/;

/** Keeps a batch unfinished however fast the machine is, so that no test races the solver. */
export interface Valve {
  /** Lets about this many more results through. */
  allow(results: number): Promise<void>;
  /** Ends the solver's worker without a word to the page. The next one has no valve. */
  crashWorker(): Promise<void>;
}

export async function solverWorker(page: Page): Promise<Worker> {
  const names = await Promise.all(
    page.workers().map((worker) => worker.evaluate(() => self.name).catch(() => "")),
  );
  return page.workers()[names.lastIndexOf("solver")];
}

/** Runs first in the solver's worker. Answers of the CPU's workers wait while the allowance is used up. */
function fitValve(allowance: number): void {
  const held: (() => void)[] = [];
  const allow = (results: number): void => {
    allowance += results;
    while (allowance > 0 && held.length > 0) held.shift()!();
  };
  class Throttled extends Worker {
    constructor(url: URL, options: WorkerOptions) {
      super(url, options);
      this.addEventListener("message", (event) => {
        const { answer } = event.data;
        // What a worker does for a GPU goes through, and so do second solves.
        if (!answer?.history) return;
        event.stopImmediatePropagation();
        held.push(() => {
          allowance -= answer.reports.words.length;
          this.onmessage!(event);
        });
        allow(0);
      });
    }
  }
  Object.assign(self, { Worker: Throttled, allow });
}

/** The solver of the page that loads next stands still once it has this many results, or a few more. Its worker runs `prelude` first. */
export async function holdSolverAfter(page: Page, results: number, prelude = ""): Promise<Valve> {
  const withValve = async (route: Route): Promise<void> => {
    const response = await route.fetch();
    await route.fulfill({ response, body: `${prelude}(${fitValve})(${results});${await response.text()}` });
  };
  await page.route(WORKER_SCRIPT, withValve);
  return {
    allow: async (more) => (await solverWorker(page)).evaluate(`allow(${more})`),
    async crashWorker() {
      await page.unroute(WORKER_SCRIPT, withValve);
      await (await solverWorker(page)).evaluate(() => void setTimeout(() => self.close()));
    },
  };
}
