// The entry point for tools: what the page and the command line need beyond the library. The package does not
// export it, so its names may change.
export * from "./language.ts";
export * from "./model.ts";
export * from "./problems.ts";
export * from "./solver.ts";
