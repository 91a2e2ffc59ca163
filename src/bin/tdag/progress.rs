//! A progress line on standard error, driven by how much of the input has been read.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
/// Goes back to the start of the line and erases it.
const ERASE: &str = "\r\x1b[K";

/// The line is erased when this is dropped.
pub struct Progress<R> {
    input: R,
    done: u64,
    /// Zero if unknown.
    total: u64,
    drawn: Option<Instant>,
}

impl<R> Progress<R> {
    pub fn new(input: R, total: u64) -> Self {
        Self { input, done: 0, total, drawn: None }
    }
}

impl<R: Read> Read for Progress<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.done += length as u64;
        if length == 0 || self.drawn.is_none_or(|drawn| drawn.elapsed() >= REDRAW_INTERVAL) {
            self.drawn = Some(Instant::now());
            let percent = (100 * self.done).checked_div(self.total).map(|percent| format!(" ({}%)", percent.min(100)));
            let line = format!(
                "{ERASE}read {:.1} MB{}{}",
                self.done as f64 / 1e6,
                percent.unwrap_or_default(),
                if length == 0 { ", compressing" } else { "" }
            );
            let _ = io::stderr().write_all(line.as_bytes());
        }
        Ok(length)
    }
}

impl<R> Drop for Progress<R> {
    fn drop(&mut self) {
        let _ = io::stderr().write_all(ERASE.as_bytes());
    }
}
