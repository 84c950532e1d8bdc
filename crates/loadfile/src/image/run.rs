//! Consecutive bytes that grow cheaply at either end.

/// A vector with spare room at the front, so that records in falling order cost no more than
/// records in rising order.
#[derive(Clone, Debug, Default)]
pub(super) struct Run {
    buffer: Vec<u8>,
    head: usize,
}

impl Run {
    pub(super) fn new(buffer: Vec<u8>) -> Self {
        Self { buffer, head: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.buffer.len() - self.head
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.buffer[self.head..]
    }

    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.buffer[self.head..]
    }

    pub(super) fn append(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
    }

    fn prepend(&mut self, bytes: &[u8]) {
        if bytes.len() > self.head {
            let (old, length) = (self.head..self.buffer.len(), self.len());
            self.head = bytes.len() + length / 4;
            self.buffer.resize(self.head + length, 0);
            self.buffer.copy_within(old, self.head);
        }
        self.head -= bytes.len();
        self.bytes_mut()[..bytes.len()].copy_from_slice(bytes);
    }

    /// `self` followed by `next`. Only the shorter is copied, so no byte moves more than
    /// log n times whatever the order of joining.
    pub(super) fn join(mut self, mut next: Self) -> Self {
        if self.len() >= next.len() {
            self.append(next.bytes());
            self
        } else {
            next.prepend(self.bytes());
            next
        }
    }

    /// The bytes before `at` and the rest. Only the shorter part is copied.
    pub(super) fn split(mut self, at: usize) -> (Self, Self) {
        if at < self.len() / 2 {
            let front = Self::new(self.bytes()[..at].to_vec());
            self.head += at;
            (front, self)
        } else {
            let back = Self::new(self.buffer.split_off(self.head + at));
            (self, back)
        }
    }
}

impl PartialEq for Run {
    fn eq(&self, other: &Self) -> bool {
        self.bytes() == other.bytes()
    }
}

impl Eq for Run {}
