//! Changing an image: cutting, moving, filling and swapping.

use super::{Image, ImageError, Run, Span};

impl Image {
    /// Takes the data in `span` out.
    fn take(&mut self, span: Span) -> Self {
        let mut taken = Self::new();
        let starts: Vec<u32> = self.segments_in(span).map(|part| part.address).collect();
        for start in starts {
            self.cut_at(start.into());
            self.cut_at(span.end);
            let run = self.runs.remove(&start).unwrap_or_default();
            self.size -= run.len() as u64;
            taken.attach(start, run);
        }
        taken
    }

    /// Makes two runs of the one that `address` lies inside, so that either can be removed.
    fn cut_at(&mut self, address: u64) {
        if let Ok(address) = u32::try_from(address)
            && let Some((start, run)) = self.runs.range_mut(..address).next_back()
            && ((address - start) as usize) < run.len()
        {
            let (front, back) = std::mem::take(run).split((address - start) as usize);
            *run = front;
            self.runs.insert(address, back);
        }
    }

    /// Drops the data in `span`.
    pub fn exclude(&mut self, span: Span) {
        drop(self.take(span));
    }

    /// Keeps only the data that lies in one of `spans`.
    pub fn crop(&mut self, spans: &[Span]) {
        let mut kept = Self { entry: self.entry, ..Self::new() };
        for &span in spans {
            for (address, run) in self.take(span).runs {
                kept.attach(address, run);
            }
        }
        *self = kept;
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
        let holes: Vec<Span> = self.holes(span).collect();
        self.admit(span, holes.iter().map(|hole| hole.len()).sum())?;
        for hole in holes {
            self.attach(hole.start as u32, Run::new(vec![byte; hole.len() as usize]));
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
        let ragged = self.segments().map(super::Segment::span).find(|span| !is_whole(span));
        ragged.map_or(Ok(()), |span| Err(ImageError::PartWord { span, width }))
    }
}
