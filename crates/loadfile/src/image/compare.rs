//! Where two images differ.

use super::{Image, Segment, Span};

/// Consecutive addresses at which two images differ in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference<'a> {
    /// The addresses.
    pub span: Span,
    /// What the first image holds there, unless that is a hole.
    pub first: Option<&'a [u8]>,
    /// What the second image holds there, unless that is a hole.
    pub second: Option<&'a [u8]>,
}

impl Image {
    /// How the data differs from that of `other`, in address order. Entry points are not compared.
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Difference<'a>> {
        let mut rest = Span::ALL;
        std::iter::from_fn(move || {
            loop {
                let next = [self, other].map(|image| image.segments_in(rest).next());
                let span = until_next_edge(next)?;
                let [first, second] = next.map(|part| Some(part?.within(span)?.bytes));
                let difference = match first.zip(second) {
                    Some((first, second)) => first_change(span, first, second),
                    None => Some(Difference { span, first, second }),
                };
                rest.start = difference.map_or(span.end, |difference| difference.span.end);
                if difference.is_some() {
                    return difference;
                }
            }
        })
    }
}

/// From the lower of the segments' starts to where either next starts or ends.
fn until_next_edge(segments: [Option<Segment<'_>>; 2]) -> Option<Span> {
    let spans = segments.into_iter().flatten().map(Segment::span);
    let edges = spans.flat_map(|span| [span.start, span.end]);
    let start = edges.clone().min()?;
    Some(Span { start, end: edges.filter(|&edge| edge > start).min()? })
}

fn first_change<'a>(span: Span, first: &'a [u8], second: &'a [u8]) -> Option<Difference<'a>> {
    let from = first.iter().zip(second).position(|(a, b)| a != b)?;
    let (first, second) = (&first[from..], &second[from..]);
    let length = first.iter().zip(second).take_while(|(a, b)| a != b).count();
    Some(Difference {
        span: Span::at(span.start + from as u64, length as u64),
        first: Some(&first[..length]),
        second: Some(&second[..length]),
    })
}
