//! From the predicate's answers on a column's statistics to the share of all rows that pass.

/// This is what PostgreSQL assumes of a predicate that it knows nothing about.
const DEFAULT_SHARE: f64 = 1.0 / 3.0;

/// With this much TOAST for each row, one row in 200 could hold a value of 1 kB there.
const NOTABLE_TOAST_BYTES_PER_ROW: f64 = 1024.0 / 200.0;

/// One value from the statistics.
#[derive(Clone, Copy)]
pub struct Sample {
    pub passes: bool,
    /// Its size in a table, in bytes.
    pub width: f64,
    /// The share of all rows that hold it. This is known only for a common value.
    pub frequency: f64,
}

/// What is known of a column.
pub struct Summary {
    pub common_values: Vec<Sample>,
    /// Evenly spaced values of the rows that are neither NULL nor common, in order.
    pub histogram: Vec<Sample>,
    pub null_share: f64,
    /// The mean size of all values that are not NULL, rounded down.
    pub mean_width: f64,
    pub toast_bytes_per_row: f64,
}

impl Summary {
    pub fn share_that_passes(&self) -> f64 {
        let passing = self.common_values.iter().filter(|value| value.passes);
        let common_share: f64 = passing.map(|value| value.frequency).sum();
        common_share + self.other_share() * self.share_of_others_that_passes()
    }

    /// Returns the share of the rows that are neither NULL nor common.
    fn other_share(&self) -> f64 {
        let common: f64 = self.common_values.iter().map(|value| value.frequency).sum();
        (1.0 - self.null_share - common).max(0.0)
    }

    fn share_of_others_that_passes(&self) -> f64 {
        // The two ends are the extremes of ANALYZE's sample, where odd values gather.
        let samples = match &self.histogram[..] {
            [_, inner @ .., _] if !inner.is_empty() => inner,
            all => all,
        };
        if samples.is_empty() || self.has_unseen_values(samples) {
            return DEFAULT_SHARE;
        }
        // This is Laplace's rule of succession. If all of 99 values pass, about 1% may still fail.
        let passing = samples.iter().filter(|value| value.passes).count();
        (passing + 1) as f64 / (samples.len() + 2) as f64
    }

    /// ANALYZE leaves out values over 1 kB, and does not record how many there were. They show only
    /// in the size of the TOAST table, or in a mean width that the other values do not explain.
    fn has_unseen_values(&self, samples: &[Sample]) -> bool {
        let count = samples.len() as f64;
        let mean = samples.iter().map(|value| value.width).sum::<f64>() / count;
        let squares = samples.iter().map(|value| (value.width - mean).powi(2));
        let standard_error = squares.sum::<f64>().sqrt() / count;

        let common = self.common_values.iter();
        let common_width: f64 = common.map(|value| value.frequency * value.width).sum();
        let explained = (common_width + self.other_share() * mean) / (1.0 - self.null_share);
        let unexplained = (self.mean_width + 0.5 - explained).abs();

        unexplained > 1.0 + 3.0 * standard_error
            || self.toast_bytes_per_row >= NOTABLE_TOAST_BYTES_PER_ROW
    }
}
