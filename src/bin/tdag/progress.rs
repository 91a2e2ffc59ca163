//! A progress line on standard error, driven by how much of the input has been read.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use tdag::text::Progress;

const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
/// Goes back to the start of the line and erases it.
const ERASE: &str = "\r\x1b[K";

/// Shown only on a terminal, and erased when this is dropped.
pub struct ProgressLine {
    is_shown: bool,
    /// When it was last drawn, and for how many bytes.
    drawn: Option<(Instant, u64)>,
}

impl ProgressLine {
    pub fn new(quiet: bool) -> Self {
        Self { is_shown: !quiet && io::stderr().is_terminal(), drawn: None }
    }

    pub fn show(&mut self, Progress { done, total, .. }: Progress) {
        let is_all = total == Some(done);
        let is_due = |(time, bytes): (Instant, u64)| time.elapsed() >= REDRAW_INTERVAL || is_all && bytes < done;
        if self.is_shown && self.drawn.is_none_or(is_due) {
            self.drawn = Some((Instant::now(), done));
            let percent = total.and_then(|total| (100 * done).checked_div(total));
            let line = format!(
                "{ERASE}read {:.1} MB{}{}",
                done as f64 / 1e6,
                percent.map(|percent| format!(" ({}%)", percent.min(100))).unwrap_or_default(),
                if is_all { ", compressing" } else { "" }
            );
            let _ = io::stderr().write_all(line.as_bytes());
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.drawn.is_some() {
            let _ = io::stderr().write_all(ERASE.as_bytes());
        }
    }
}
