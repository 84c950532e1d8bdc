//! Output: from a writer to the wire, while CTS is high.

use super::{Handle, Stream, Taken, Tty};
use crate::Errno;

const OUTPUT: usize = 16384;

impl Tty {
    /// Queues as much of `bytes` as there is room for, and says how much that was.
    pub fn write(&mut self, handle: Handle, bytes: &[u8]) -> Result<usize, Errno> {
        let stream = self.writable(handle)?;
        let (count, mask) = (bytes.len().min(OUTPUT - stream.output.len()), stream.settings.mask());
        stream.output.extend(bytes[..count].iter().map(|byte| byte & mask));
        Ok(count)
    }

    /// TCSBRK: queues a break behind what has been written, and says whether there was room.
    pub fn send_break(&mut self, handle: Handle) -> Result<bool, Errno> {
        let output = &mut self.writable(handle)?.output;
        Ok((output.len() < OUTPUT).then(|| output.push_break()).is_some())
    }

    /// TIOCSBRK and TIOCCBRK: start a break at once, and end it. Output waits meanwhile.
    pub fn set_break(&mut self, handle: Handle, on: bool) -> Result<(), Errno> {
        self.writable(handle)?.breaking = on;
        Ok(())
    }

    /// Whether TIOCSBRK is holding the wire.
    pub fn is_breaking(&self) -> bool {
        self.stream.breaking
    }

    /// Appends up to `limit` bytes of output to `wire`, or takes a break.
    pub fn transmit(&mut self, limit: usize, wire: &mut Vec<u8>) -> Taken {
        let may_send = self.modem.cts && !self.stream.breaking;
        self.stream.output.take(if may_send { limit } else { 0 }, wire)
    }

    /// How many characters have been written and not transmitted.
    pub fn unsent(&self) -> usize {
        self.stream.output.len()
    }

    fn writable(&mut self, handle: Handle) -> Result<&mut Stream, Errno> {
        Some(self.stream_of(handle)?).filter(|stream| !stream.hung_up).ok_or(Errno::HungUp)
    }
}
