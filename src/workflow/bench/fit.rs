//! Estimates how fast a running time grows, as the slope of a line on log-log axes.

use std::time::Duration;

/// Only this many of the largest sizes are used, because lower-order terms distort small sizes.
const MOST_POINTS: usize = 4;
const FEWEST_POINTS: usize = 3;

/// A point is used only if its time after start-up is at least this many seconds. Less is noise.
const CLEAR: f64 = 0.001;
const CLEAR_SHARE_OF_START_UP: f64 = 0.3;

/// How a solution's time grows: a start-up time, plus a power of the size.
#[derive(Clone, Copy, Default)]
pub struct Fit {
    pub start_up: Duration,
    /// `None` if the runs are too short to tell.
    pub exponent: Option<f64>,
    /// The slope from as few as two points, and the last point. Used to predict times.
    trend: Option<(f64, Point)>,
}

impl Fit {
    /// `points` must be in order of size. The shortest time is taken as the start-up time.
    pub fn of(points: &[Point]) -> Self {
        let start_up = points.iter().map(|point| point.cpu).min().unwrap_or_default();
        let work = |point: &Point| (point.cpu - start_up).as_secs_f64();
        let floor = CLEAR.max(start_up.as_secs_f64() * CLEAR_SHARE_OF_START_UP);
        let clear = points.iter().rev().take(MOST_POINTS).take_while(|point| work(point) >= floor);
        let logs = Vec::from_iter(clear.map(|point| ((point.size as f64).ln(), work(point).ln())));
        let trend = (logs.len() >= 2).then(|| slope(&logs)).zip(points.last().copied());
        let exponent = trend.map(|(slope, _)| slope).filter(|_| logs.len() >= FEWEST_POINTS);
        Self { start_up, exponent, trend }
    }

    pub fn time_at(&self, size: u64) -> Option<Duration> {
        let (slope, last) = self.trend?;
        let work =
            (last.cpu - self.start_up).as_secs_f64() * (size as f64 / last.size as f64).powf(slope);
        Duration::try_from_secs_f64(work + self.start_up.as_secs_f64()).ok()
    }
}

/// The slope of the least-squares line through `points`.
fn slope(points: &[(f64, f64)]) -> f64 {
    let mean_x = points.iter().map(|(x, _)| x).sum::<f64>() / points.len() as f64;
    let rise: f64 = points.iter().map(|(x, y)| (x - mean_x) * y).sum();
    rise / points.iter().map(|(x, _)| (x - mean_x).powi(2)).sum::<f64>()
}

/// The quickest of the runs at one size.
#[derive(Clone, Copy)]
pub struct Point {
    pub size: u64,
    pub cpu: Duration,
    pub memory: u64,
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;

    fn doubling(seconds: impl Fn(f64) -> f64) -> Vec<Point> {
        let point = |size: u64| Point {
            size,
            cpu: Duration::from_secs_f64(seconds(size as f64)),
            memory: 0,
        };
        (0..=16).map(|power| point(1 << power)).collect()
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_power_is_found_whatever_the_start_up(power in 1.0..2.5f64, start_up in 0.0..0.05f64) {
            let seconds = |size: f64| start_up + (size / 65536.0).powf(power);
            let fit = Fit::of(&doubling(seconds));
            prop_assert!((fit.exponent.unwrap() - power).abs() < 0.01);
            prop_assert!((fit.time_at(1 << 20).unwrap().as_secs_f64() / seconds(1048576.0) - 1.0).abs() < 0.02);
        }
    }

    #[test]
    fn runs_that_are_mostly_start_up_tell_nothing() {
        assert_eq!(Fit::of(&doubling(|size| 0.03 + size * 1e-7)).exponent, None);
        assert_eq!(Fit::of(&[]).time_at(9), None);
    }
}
