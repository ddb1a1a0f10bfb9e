import { parseWgsl } from "naga-wasm";

/** naga has the subgroup operations, but not yet the directive that WGSL wants for them (wgpu 5555). */
export function parseForNaga(source: string): ReturnType<typeof parseWgsl> {
  return parseWgsl(source.replace("enable subgroups;", ""));
}
