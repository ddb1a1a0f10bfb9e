import { sharedGpu } from "../testing/gpu.ts";
import { testReports } from "../testing/reports.ts";

// Three of the problems run to the limit, which takes a software adapter minutes: reports.slow.test.ts does that.
testReports(sharedGpu, { max_iter: 200 });
