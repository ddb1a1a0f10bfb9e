export const TABLE_LIMITS = {
  bytes: 64 * 2 ** 20,
  rows: 1_000_000,
  cells: 5_000_000,
  columns: 20_000,
} as const;
