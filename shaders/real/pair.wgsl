// `real` on the GPU: the unevaluated sum of two f32, high part first. This file is plain WGSL.
// Either fused.wgsl or split.wgsl goes with it, for what a product's rounding loses.

alias real = vec2<f32>;
alias real2 = vec4<f32>;

// Zero at run time, which no compiler can know.
var<private> guard: u32;

// WGSL may reassociate, which would fold every error term below to zero. A value that has passed
// through here is opaque, so it must be rounded and used just as it is written.
fn keep(value: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(value) | guard);
}

// a + b exactly (Knuth).
fn twoSum(a: f32, b: f32) -> real {
  let sum = keep(a + b);
  let fromB = keep(sum - a);
  let fromA = keep(sum - fromB);
  return real(sum, keep(keep(a - fromA) + keep(b - fromB)));
}

// a + b exactly, for |a| >= |b| (Dekker).
fn fastTwoSum(a: f32, b: f32) -> real {
  let sum = keep(a + b);
  return real(sum, keep(b - keep(sum - a)));
}

// a * b exactly.
fn twoProduct(a: f32, b: f32) -> real {
  let product = roundedProduct(a, b);
  return real(product, productError(a, b, product));
}

fn realAdd(a: real, b: real) -> real {
  let high = twoSum(a.x, b.x);
  let low = twoSum(a.y, b.y);
  let sum = fastTwoSum(high.x, keep(high.y + low.x));
  return fastTwoSum(sum.x, keep(sum.y + low.y));
}

fn realSub(a: real, b: real) -> real {
  return realAdd(a, -b);
}

fn realMul(a: real, b: real) -> real {
  let product = twoProduct(a.x, b.x);
  return realSettled(real(product.x, a.x * b.y + (a.y * b.x + product.y)));
}

// a * b + c, whose error is small against |a * b| + |c|, as sums of products need. This is `twoSum` of the product
// and c, with the product's own error taken in. The low part is left as it comes, and may not be the smaller by far.
fn realAddProduct(a: real, b: real, c: real) -> real {
  let product = roundedProduct(a.x, b.x);
  let sum = keep(product + c.x);
  let fromProduct = keep(sum - c.x);
  let lostOfC = keep(c.x - keep(sum - fromProduct));
  let lostOfProduct = productLess(a.x, b.x, product, fromProduct);
  return real(sum, (lostOfProduct + lostOfC) + (a.x * b.y + (a.y * b.x + c.y)));
}

fn realSettled(a: real) -> real {
  return fastTwoSum(a.x, keep(a.y));
}

fn realFma(a: real, b: real, c: real) -> real {
  return realSettled(realAddProduct(a, b, c));
}

fn realTimesPower(a: real, power: real) -> real {
  return real(keep(a.x * power.x), a.y * power.x);
}

fn realNotANumber() -> real {
  return real(bitcast<f32>(0x7fc00000u | guard), 0.0);
}

// WGSL may assume that no value is NaN or infinite, so the bits are tested.
fn realIsFinite(a: real) -> bool {
  return all((bitcast<vec2<u32>>(a) & vec2(0x7f800000u)) != vec2(0x7f800000u));
}

fn realDiv(a: real, b: real) -> real {
  let quotient = keep(a.x / b.x);
  let product = twoProduct(quotient, b.x);
  let remainder = keep(keep(a.x - product.x) - product.y) + keep(a.y - quotient * b.y);
  return select(fastTwoSum(quotient, keep(remainder / b.x)), realNotANumber(), b.x == 0.0);
}

// One Newton step from the f32 root.
fn realSqrt(a: real) -> real {
  let root = keep(sqrt(abs(a.x)));
  let square = twoProduct(root, root);
  let remainder = keep(keep(a.x - square.x) - square.y) + a.y;
  let refined = fastTwoSum(root, keep(remainder / (2.0 * root)));
  return select(select(refined, real(), a.x == 0.0), realNotANumber(), a.x < 0.0);
}

fn realLess(a: real, b: real) -> bool {
  return (a.x < b.x) | ((a.x == b.x) & (a.y < b.y));
}

fn realLessEqual(a: real, b: real) -> bool {
  return (a.x < b.x) | ((a.x == b.x) & (a.y <= b.y));
}

fn realGreater(a: real, b: real) -> bool {
  return realLess(b, a);
}

fn realGreaterEqual(a: real, b: real) -> bool {
  return realLessEqual(b, a);
}

fn realEqual(a: real, b: real) -> bool {
  return all(a == b);
}

fn realNotEqual(a: real, b: real) -> bool {
  return !realEqual(a, b);
}

fn realAbs(a: real) -> real {
  return select(a, -a, a.x < 0.0);
}

fn realMin(a: real, b: real) -> real {
  return select(a, b, realLess(b, a));
}

fn realMax(a: real, b: real) -> real {
  return select(a, b, realLess(a, b));
}

fn realFloor(a: real) -> real {
  let high = floor(a.x);
  return fastTwoSum(high, select(0.0, floor(a.y), high == a.x));
}

// floor(log2 |a|), from the high part.
fn realExponent(a: real) -> i32 {
  return i32((bitcast<u32>(a.x) >> 23u) & 0xffu) - 127;
}

fn realPowerOfTwo(exponent: i32) -> real {
  return real(bitcast<f32>(u32(clamp(exponent, -126, 127) + 127) << 23u), 0.0);
}

fn realFromInteger(value: i32) -> real {
  let high = f32(value);
  return real(high, f32(value - i32(high)));
}

// For whole numbers.
fn realToInteger(a: real) -> i32 {
  return i32(a.x) + i32(a.y);
}

fn real2Add(a: real2, b: real2) -> real2 {
  return real2(realAdd(a.xy, b.xy), realAdd(a.zw, b.zw));
}

fn real2Sub(a: real2, b: real2) -> real2 {
  return real2Add(a, -b);
}

fn real2Mul(a: real2, b: real2) -> real2 {
  return real2(realMul(a.xy, b.xy), realMul(a.zw, b.zw));
}

fn real2Fma(a: real2, b: real2, c: real2) -> real2 {
  return real2(realFma(a.xy, b.xy, c.xy), realFma(a.zw, b.zw, c.zw));
}

fn real2AddProduct(a: real2, b: real2, c: real2) -> real2 {
  return real2(realAddProduct(a.xy, b.xy, c.xy), realAddProduct(a.zw, b.zw, c.zw));
}

fn real2Settled(a: real2) -> real2 {
  return real2(realSettled(a.xy), realSettled(a.zw));
}

fn real2TimesPower(a: real2, power: real2) -> real2 {
  return real2(realTimesPower(a.xy, power.xy), realTimesPower(a.zw, power.zw));
}

fn real2Abs(a: real2) -> real2 {
  return real2(realAbs(a.xy), realAbs(a.zw));
}

fn real2Max(a: real2, b: real2) -> real2 {
  return real2(realMax(a.xy, b.xy), realMax(a.zw, b.zw));
}
