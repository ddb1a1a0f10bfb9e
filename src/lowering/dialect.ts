/** What a device does faster than WebGPU promises. */
export interface Features {
  /** Its `fma` rounds once. */
  readonly isFused: boolean;
  /** A slot's lanes are one subgroup. */
  readonly hasSubgroups: boolean;
}

export const PLAIN: Features = { isFused: false, hasSubgroups: false };
export const FASTEST: Features = { isFused: true, hasSubgroups: true };

/** All that a kernel's WGSL depends on, besides the kernel. */
export interface Dialect extends Features {
  readonly lanes: number;
  /** Takes all the workgroup memory that the shaders may use, where most models need only the teams' share. */
  readonly isRoomy?: boolean;
}

/** The files of shaders/real/ that are plain WGSL. All others are written over `real`. */
export const PLAIN_FILES = ["pair", "split", "fused", "workgroup", "tree", "subgroup"] as const;
export type PlainFile = (typeof PLAIN_FILES)[number];

export function plainFilesFor({ isFused, hasSubgroups }: Features): PlainFile[] {
  return ["pair", isFused ? "fused" : "split", "workgroup", hasSubgroups ? "subgroup" : "tree"];
}
