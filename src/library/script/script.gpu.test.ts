import { sharedGpu } from "../../testing/gpu.ts";
import { testLoops } from "../../testing/scripts.ts";

testLoops(sharedGpu);
