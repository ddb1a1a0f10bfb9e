import { sharedGpu } from "../testing/gpu.ts";
import { testReports } from "../testing/reports.ts";

testReports(sharedGpu);
