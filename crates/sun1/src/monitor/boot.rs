//! The B command (manual 4.4).

use super::Call;

impl Call<'_> {
    pub(super) fn boot(&mut self, _argument: &[u8]) {
        self.print("No disk controller\n");
    }
}
