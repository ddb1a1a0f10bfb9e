import { sharedGpu } from "../runtime/testing.ts";
import { testReports } from "./testing.ts";

// Three of the problems run to the limit, which takes a software adapter minutes: reports.slow.test.ts does that.
testReports(sharedGpu, { max_iter: 200 });
