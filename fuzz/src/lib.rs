//! What the fuzz targets share.

/// A parser, and whatever a command goes on to do with the result.
pub type Parser = fn(&[u8]);

/// Gives the rest of `input` to the parser that its first byte chooses.
pub fn choose(input: &[u8], parsers: &[Parser]) {
    if let [choice, rest @ ..] = input {
        parsers[usize::from(*choice) % parsers.len()](rest);
    }
}

/// Formats a result or an error as a command would, since that can fail too.
pub fn show(value: impl std::fmt::Display) {
    std::hint::black_box(value.to_string());
}

/// `image` with damage that `patches` gives as a 16-bit word number and a word, over and over.
///
/// This reaches deep into formats whose smallest sound file is too long to mutate well.
pub fn patched(image: &[u8], patches: &[u8]) -> Vec<u8> {
    let mut image = image.to_vec();
    let words = image.as_chunks_mut::<2>().0;
    for &[high, low, first, second] in patches.as_chunks().0 {
        words[usize::from(u16::from_be_bytes([high, low])) % words.len()] = [first, second];
    }
    image
}
