//! Where decoded rows go.

/// Takes the rows of a page, top to bottom, as changing elements.
pub(crate) trait RowSink {
    fn row(&mut self, changes: &[u32]);

    /// Takes white rows. Margins and the gaps between lines are half of a page, and a sink that
    /// makes pixels clears many rows faster than it paints them one by one.
    fn blank_rows(&mut self, count: u32) {
        (0..count).for_each(|_| self.row(&[]));
    }

    /// Forgets all rows: the page is about to be decoded again, with more care.
    fn restart(&mut self);
}
