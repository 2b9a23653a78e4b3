use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// How long the screen must have been still before the bar appears.
const PATIENCE: Duration = Duration::from_millis(700);

/// A bar of the bytes read, on standard error.
pub(super) struct Progress {
    total: Option<u64>,
    started: Instant,
    still_since: Instant,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub(super) fn new(total: Option<u64>) -> Self {
        let now = Instant::now();
        Self { total, started: now, still_since: now, bar: None }
    }

    pub(super) fn show(&mut self, bytes_read: u64) {
        if self.still_since.elapsed() < PATIENCE {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let template = match self.total {
                Some(_) => "{spinner} {elapsed} {wide_bar} {bytes} of {total_bytes} read",
                None => "{spinner} {elapsed} {bytes} read",
            };
            let style = ProgressStyle::with_template(template).expect("the templates are valid");
            ProgressBar::new(self.total.unwrap_or(u64::MAX))
                .with_style(style)
                .with_elapsed(self.started.elapsed())
        });
        bar.set_position(bytes_read);
        bar.tick();
    }

    pub(super) fn hide(&mut self) {
        self.still_since = Instant::now();
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}
