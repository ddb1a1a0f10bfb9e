import { BackendError, type BackendInfo, type Instance } from "../backend.ts";
import type { Machine, Progress } from "../machine.ts";
import type { Office } from "../office/office.ts";
import { Register } from "../office/register.ts";
import type { Report } from "../office/reports.ts";

/** A machine together with the desks that fill in and read its records. Tickets count the instances it was given. */
export interface Station extends Omit<Machine, "advance"> {
  work(instances: readonly Instance[], wantsPreviews: boolean): Promise<Shift>;
}

export interface Shift extends Omit<Progress, "outputs"> {
  /** How many instances have left the machine, or were refused. */
  readonly ended: number;
  /** Of those. The machine need not wait for them. */
  readonly reports: Report[] | Promise<Report[]>;
}

/** A worker gets at most this much in one call: some tens of milliseconds' work. */
const PARCEL = { cells: 2 ** 18, instances: 1024 };

interface Entry {
  readonly ticket: number;
  readonly instance: Instance;
}

/** For a machine that is run from this thread, as a GPU is. Its records are made and read in the workers, side by side. */
export function staffed(machine: Machine, backend: BackendInfo["kind"], office: Office): Station {
  const { layout, lanes, depth } = machine;
  const { inputCells, outputCells } = layout.sizes;
  const register = new Register<Entry>(layout);
  const instancesOf = (entries: readonly Entry[]): Instance[] => entries.map(({ instance }) => instance);
  const withTickets = (entries: readonly Entry[], reports: readonly Report[]): Report[] =>
    reports.map((report) => Object.assign(report, { ticket: entries[report.ticket].ticket }));
  let tickets = 0;
  let offered: Promise<unknown> = Promise.resolve();
  let isClosed = false;

  async function encode(entries: readonly Entry[]): Promise<Encoded> {
    const { inputs, refusals } = await office.encode(instancesOf(entries));
    const refused = new Set(refusals.map(({ ticket }) => ticket));
    return {
      inputs,
      started: entries.filter((_, place) => !refused.has(place)),
      refusals: withTickets(entries, refusals),
    };
  }

  /** The answer is wrapped, since the next offer must not wait for it. */
  function offer(parts: readonly Encoded[], wantsPreviews: boolean): { answer: Promise<Progress> } {
    if (isClosed) throw new BackendError("the machine is closed");
    for (const { started } of parts) for (const entry of started) register.add(entry);
    return { answer: machine.advance({ inputs: joined(parts.map(({ inputs }) => inputs)), wantsPreviews }) };
  }

  async function read(entries: readonly Entry[], outputs: Float64Array): Promise<Report[]> {
    const parts = inParcels(entries, outputCells, async (some, first) => {
      const records = outputs.slice(first * outputCells, (first + some.length) * outputCells);
      return withTickets(some, await office.read(instancesOf(some), records, backend));
    });
    return (await parts).flat();
  }

  return {
    ...{ layout, lanes, depth },
    async work(instances, wantsPreviews) {
      const given = instances.map((instance) => ({ ticket: tickets++, instance }));
      const encoding = inParcels(given, inputCells, encode);
      const offering = Promise.all([encoding, offered]).then(([parts]) => offer(parts, wantsPreviews));
      offered = offering;
      const { outputs, ...progress } = await (await offering).answer;
      if (isClosed) throw new BackendError("the machine is closed");
      register.relabel(progress.history);
      const entries = register.release(outputs);
      const reading = read(entries, outputs);
      const refusals = (await encoding).flatMap((part) => part.refusals);
      const ended = refusals.length + entries.length;
      return { ...progress, ended, reports: reading.then((reports) => refusals.concat(reports)) };
    },
    successor: (unfinished) => machine.successor?.(unfinished),
    close(): void {
      isClosed = true;
      machine.close();
    },
  };
}

interface Encoded {
  readonly inputs: Float64Array;
  readonly started: readonly Entry[];
  readonly refusals: readonly Report[];
}

function inParcels<Part>(
  entries: readonly Entry[],
  cellsEach: number,
  handle: (some: readonly Entry[], first: number) => Promise<Part>,
): Promise<Part[]> {
  const size = Math.min(PARCEL.instances, Math.ceil(PARCEL.cells / cellsEach));
  const parts: Promise<Part>[] = [];
  for (let first = 0; first < entries.length; first += size)
    parts.push(handle(entries.slice(first, first + size), first));
  return Promise.all(parts);
}

function joined(parts: readonly Float64Array[]): Float64Array<ArrayBuffer> {
  if (parts.length === 1) return parts[0] as Float64Array<ArrayBuffer>;
  const all = new Float64Array(parts.reduce((total, { length }) => total + length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}
