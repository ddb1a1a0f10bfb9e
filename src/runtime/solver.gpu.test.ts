import { describe } from "vitest";
import { sharedGpu } from "../testing/gpu.ts";
import { testAlgorithm } from "../testing/solver/algorithm-suite.ts";
import { testBatches } from "../testing/solver/batch-suite.ts";
import { testOptions } from "../testing/solver/options-suite.ts";
import { testProblems } from "../testing/solver/problem-suite.ts";

describe("the algorithm", () => testAlgorithm(sharedGpu, false));
describe("forms of problems", () => testProblems(sharedGpu, 1e-6));
describe("options", () => testOptions(sharedGpu));
describe("batches", () => testBatches(sharedGpu));
