// Counts the 32-bit instructions in the functions of shaders/real/, as they are written for a device's features.
import * as wgsl from "wgsl_reflect/wgsl_reflect.module.js";
import { plainFilesFor, type Features } from "../dialect.ts";
import { plainWgsl, shaderFiles } from "../shaders.ts";

/** The instructions of each built-in or operator of `real` that is listed. */
export type Prices = Readonly<Record<string, number>>;

const FUNCTIONS = {
  "+": "realAdd",
  "-": "realSub",
  "*": "realMul",
  "/": "realDiv",
  sqrt: "realSqrt",
  fma: "realFma",
  addProduct: "realAddProduct",
  settled: "realSettled",
  timesPower: "realTimesPower",
};

export function pricesFor(features: Features): Prices {
  const texts = plainWgsl(shaderFiles());
  const source = plainFilesFor(features).map((file) => texts[file]);
  const priceOf = pricer(source.join("\n"));
  return Object.fromEntries(Object.entries(FUNCTIONS).map(([name, callee]) => [name, priceOf(callee)]));
}

/** For functions without branches. a * b + c is one instruction, and signs, bit casts and constructors are none. */
export function pricer(source: string): (name: string) => number {
  const functions = new wgsl.WgslParser().parse(source).filter((node) => node instanceof wgsl.Function);
  const total = (nodes: readonly wgsl.Expression[] | null): number =>
    (nodes ?? []).reduce((sum, node) => sum + ofExpression(node), 0);

  function ofExpression(node: wgsl.Expression): number {
    if (node instanceof wgsl.BinaryOperator) {
      const sides = [node.left, node.right];
      const takesProduct = "+-".includes(node.operator) && sides.some(isProduct);
      return total(sides) + Number(!takesProduct);
    }
    if (node instanceof wgsl.CallExpr) return total(node.args) + ofFunction(node.name);
    if (node instanceof wgsl.CreateExpr || node instanceof wgsl.TypecastExpr) return total(node.args);
    if (node instanceof wgsl.UnaryOperator) return ofExpression(node.right);
    return node instanceof wgsl.BitcastExpr ? ofExpression(node.value) : 0;
  }

  function ofFunction(name: string): number {
    const body = functions.find((candidate) => candidate.name === name)?.body;
    // WGSL's own functions. `select` is used on pairs only.
    if (!body) return name === "real" ? 0 : name === "select" ? 2 : 1;
    return total(
      body.map((statement) => {
        if (statement instanceof wgsl.Let || statement instanceof wgsl.Return) return statement.value!;
        throw new Error(`${name} is not straight code`);
      }),
    );
  }
  return ofFunction;
}

function isProduct(node: wgsl.Expression): boolean {
  return node instanceof wgsl.BinaryOperator && node.operator === "*";
}
