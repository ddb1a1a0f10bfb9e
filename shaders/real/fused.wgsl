// The functions of split.wgsl, for a device whose `fma` rounds once. This file is plain WGSL.

// A compiler may take an `fma` apart, and join it again only if its product has no other use than in sums (Mesa's
// does). So the rounded product is an `fma` too.
fn roundedProduct(a: f32, b: f32) -> f32 {
  return keep(fma(a, b, bitcast<f32>(guard)));
}

fn productError(a: f32, b: f32, product: f32) -> f32 {
  return keep(fma(a, b, -product));
}

fn productLess(a: f32, b: f32, product: f32, near: f32) -> f32 {
  return productError(a, b, near);
}
