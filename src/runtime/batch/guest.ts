import type { BackendError, BackendInfo, GpuStanding } from "../backend.ts";
import type { Machine } from "../machine.ts";
import type { Office } from "../office/office.ts";
import type { Station } from "./station.ts";

/** The machines of one back end, for one job. */
export interface Crew {
  readonly info: BackendInfo;
  open(office: Office): readonly (Machine | Station)[] | Promise<readonly Machine[]>;
}

/** A GPU that joins a batch when it is ready, and whose faults the batch outlives. */
export interface Guest {
  /** The CPU then stands by, for doubted answers and for the case that the GPU leaves. */
  readonly worksAlone: boolean;
  /** Whether the device has been opened before, so that getting ready costs the CPU's first results nothing. */
  readonly isWarm: boolean;
  /** Gives nothing where there is no GPU, and throws a `BackendError` where it will not do. */
  prepare(tell: (standing: GpuStanding) => void): Promise<Crew | undefined>;
  /** Takes note of a fault, and says what follows from it. */
  dismiss(error: BackendError): GpuStanding;
}
