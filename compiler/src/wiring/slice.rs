//! `PART.PORT` and `PART.PORT[i..j]`.

use std::ops::Range;

use lincirc_formats::{Error, Result};

use crate::request::bad_parameter;

/// A port's name, and the elements of it that are meant.
pub(super) struct Slice<'a> {
    pub(super) port: &'a str,
    start: usize,
    /// The port's end, if there is none.
    end: Option<usize>,
}

impl<'a> Slice<'a> {
    pub(super) fn whole(port: &'a str) -> Self {
        Self {
            port,
            start: 0,
            end: None,
        }
    }

    /// `None` unless the text ends in `[i]`, or in `[i..j]` where either bound may be missing.
    pub(super) fn parse(text: &'a str) -> Option<Self> {
        let (port, bounds) = text.strip_suffix(']')?.rsplit_once('[')?;
        let bound = |text: &str| match text.trim() {
            "" => Some(None),
            digits => digits.parse::<usize>().ok().map(Some),
        };
        let (start, end) = match bounds.split_once("..") {
            Some((start, end)) => (bound(start)?.unwrap_or(0), bound(end)?),
            None => bound(bounds)?.map(|index| (index, Some(index.saturating_add(1))))?,
        };
        Some(Self { port, start, end })
    }

    pub(super) fn within(&self, width: usize) -> Result<Range<usize>> {
        let end = self.end.unwrap_or(width);
        if self.start > end || end > width {
            return Err(self.outside(width));
        }
        Ok(self.start..end)
    }

    fn outside(&self, width: usize) -> Error {
        let cause = format!(
            "the slice does not lie within the {width} elements of `{}`",
            self.port
        );
        bad_parameter(
            cause,
            "[i..j] takes the elements from i up to, and without, j, counted from 0",
        )
    }
}
