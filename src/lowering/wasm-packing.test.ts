import fc from "fast-check";
import { expect, test } from "vitest";
import { joinStreams, splitStreams } from "./wasm-packing.ts";

test("any bytes come back as they were", () => {
  const byte = fc.oneof(fc.constantFrom(0x02, 0x20, 0x21, 0x80), fc.nat(255));
  const roundTrip = fc.property(fc.array(byte, { maxLength: 60, size: "max" }), (bytes) => {
    expect([...joinStreams(splitStreams(Uint8Array.from(bytes)).buffer)]).toEqual(bytes);
  });
  fc.assert(roundTrip, { seed: 1 });
});
