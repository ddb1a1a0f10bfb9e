// What a product's rounding loses, on any device: by Dekker's splitting. This file is plain WGSL.

fn roundedProduct(a: f32, b: f32) -> f32 {
  return keep(a * b);
}

// The upper 12 bits of the mantissa: products of such halves are exact, with or without a fused fma.
fn upperHalf(value: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(value) & 0xfffff000u);
}

// a * b less its rounded `product`, exactly.
fn productError(a: f32, b: f32, product: f32) -> f32 {
  let aHigh = upperHalf(a);
  let bHigh = upperHalf(b);
  let aLow = keep(a - aHigh);
  let bLow = keep(b - bHigh);
  let error = keep(keep(keep(aHigh * bHigh - product) + aHigh * bLow) + aLow * bHigh);
  return keep(error + aLow * bLow);
}

// a * b - near, rounded once, where product - near is exact.
fn productLess(a: f32, b: f32, product: f32, near: f32) -> f32 {
  return keep(product - near) + productError(a, b, product);
}
