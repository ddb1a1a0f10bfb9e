import { describe } from "vitest";
import { openCpuBackend } from "./cpu/backend.ts";
import { testAlgorithm } from "../testing/solver/algorithm-suite.ts";
import { testBatches } from "../testing/solver/batch-suite.ts";
import { testOptions } from "../testing/solver/options-suite.ts";
import { testProblems } from "../testing/solver/problem-suite.ts";

const backend = openCpuBackend();
const open = async () => backend;

describe("the algorithm", () => testAlgorithm(open, true));
describe("forms of problems", () => testProblems(open, 1e-8));
describe("options", () => testOptions(open));
describe("batches", () => testBatches(open));
