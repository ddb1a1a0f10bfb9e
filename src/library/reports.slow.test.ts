import { sharedGpu } from "../runtime/testing.ts";
import { testReports } from "./testing.ts";

testReports(sharedGpu);
