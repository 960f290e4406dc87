//! Numbers within a tolerance.

/// Whether both tokens are decimal numbers, at most `tolerance` apart absolutely or relatively.
pub fn are_close(received: &[u8], expected: &[u8], tolerance: f64) -> bool {
    let (Some(received), Some(expected)) = (parse(received), parse(expected)) else { return false };
    // Neither 0.1 nor 0.100001 is exact in binary, yet they are exactly 1e-6 apart.
    let rounding =
        if tolerance > 0.0 { 2.0 * f64::EPSILON * expected.abs().max(tolerance) } else { 0.0 };
    (received - expected).abs() <= tolerance * expected.abs().max(1.0) + rounding
}

/// `inf` and `nan` are words, which match only themselves.
fn parse(token: &[u8]) -> Option<f64> {
    std::str::from_utf8(token).ok()?.parse().ok().filter(|number: &f64| number.is_finite())
}
