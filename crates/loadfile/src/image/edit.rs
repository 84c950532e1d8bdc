//! Changing an image: cutting, moving, filling and swapping.

use super::{Image, ImageError, Segment, Span};

impl Image {
    /// Drops the data in `span`.
    pub fn exclude(&mut self, span: Span) -> Result<(), ImageError> {
        let mut rest = span;
        while let Some(part) = self.first_in(rest) {
            rest.start = part.end;
            let Some((&start, run)) = self.runs.range(..=part.start as u32).next_back() else {
                break;
            };
            let [from, to] = [part.start, part.end].map(|at| (at - u64::from(start)) as usize);
            if from > 0 && to < run.len() {
                self.admit_segment()?;
            }
            let after = self.runs.entry(start).or_default().cut(from, to)?;
            if from == 0 {
                self.runs.remove(&start);
            }
            self.runs.extend((after.len() > 0).then_some((part.end as u32, after)));
            self.size -= part.len();
        }
        Ok(())
    }

    fn first_in(&self, span: Span) -> Option<Span> {
        self.segments_in(span).next().map(Segment::span)
    }

    /// Keeps only the data that lies in one of `spans`.
    pub fn crop(&mut self, spans: &[Span]) -> Result<(), ImageError> {
        let mut spans: Vec<_> = spans.iter().copied().filter(|span| !span.is_empty()).collect();
        spans.sort_unstable();
        let mut start = 0;
        for kept in spans {
            self.exclude(Span { start, end: kept.start })?;
            start = start.max(kept.end);
        }
        self.exclude(Span { start, ..Span::ALL })
    }

    /// Moves the data and the entry point. An entry point that would leave the address space is
    /// dropped.
    pub fn offset(&mut self, distance: i64) -> Result<(), ImageError> {
        if let Some(span) = self.span() {
            let below_zero = ImageError::BelowZero(span.start as u32);
            let start = span.start.checked_add_signed(distance).ok_or(below_zero)?;
            self.admit(Span::at(start, span.len()), 0)?;
        }
        let runs = std::mem::take(&mut self.runs).into_iter();
        self.runs =
            runs.map(|(address, run)| (address.wrapping_add(distance as u32), run)).collect();
        self.entry = self
            .entry
            .and_then(|entry| u64::from(entry).checked_add_signed(distance)?.try_into().ok());
        Ok(())
    }

    /// Puts `byte` at every address in `span` that has none.
    pub fn fill(&mut self, span: Span, byte: u8) -> Result<(), ImageError> {
        self.admit(span, self.holes(span).map(Span::len).sum())?;
        let mut rest = span;
        while let Some(hole) = { self.holes(rest).next() } {
            self.plug(hole, |room| room.fill(byte))?;
            rest.start = hole.end;
        }
        Ok(())
    }

    /// Reverses the bytes in each word of `width` bytes. Words start at multiples of `width`.
    pub fn swap(&mut self, width: usize) -> Result<(), ImageError> {
        self.require_words(width)?;
        for run in self.runs.values_mut() {
            run.bytes_mut().chunks_mut(width).for_each(<[u8]>::reverse);
        }
        Ok(())
    }

    pub(crate) fn require_words(&self, width: usize) -> Result<(), ImageError> {
        let is_whole = |span: &Span| {
            span.start.is_multiple_of(width as u64) && span.end.is_multiple_of(width as u64)
        };
        let ragged = self.segments().map(Segment::span).find(|span| !is_whole(span));
        ragged.map_or(Ok(()), |span| Err(ImageError::PartWord { span, width }))
    }
}
