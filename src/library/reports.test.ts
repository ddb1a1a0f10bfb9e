import { afterAll } from "vitest";
import { openCpuBackend } from "../runtime/cpu/backend.ts";
import { testReports } from "../testing/reports.ts";

const backend = openCpuBackend();
afterAll(() => backend.close());

testReports(() => backend);
