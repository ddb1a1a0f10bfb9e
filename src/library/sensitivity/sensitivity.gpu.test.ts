import { sharedGpu } from "../../testing/gpu.ts";
import { testSensitivities } from "../../testing/sensitivity-suite.ts";

testSensitivities(sharedGpu, 1e-4, 8);
