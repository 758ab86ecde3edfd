//! When to look for a page of MMR that no sound EOFB ends, and at what width.

use super::Splitter;
use crate::codec::{Alignment, BitOrder, Coding, Format};
use crate::raw::evidence::CONVINCING;
use crate::raw::marks::find_end_mark;
use crate::raw::page_break::BLANK_PAGE;
use crate::raw::search::{Candidate, Width};
use crate::raw::trial::{Ending, Trial};
use crate::raw::width::USUAL_WIDTH;

impl Splitter<'_> {
    fn usual_width(&self) -> u32 {
        self.hints.width.or(self.search.previous.map(|(_, width)| width)).unwrap_or(USUAL_WIDTH)
    }

    /// If the best reading runs from one page of MMR on into another, the first of them.
    pub(super) fn split(
        &mut self,
        Candidate { trial, width }: Candidate,
        is_proved: bool,
    ) -> Option<Candidate> {
        if trial.is_whole() && trial.odd_rows == 0 && trial.ending != Ending::EndOfData {
            return None;
        }
        let usual = self.usual_width();
        let found = Some(trial.width).filter(|&found| found != usual && width == Width::Known);
        let mut widths = found.into_iter().chain([usual]);
        let page = widths.find_map(|width| self.page_before_break(trial.format, width))?;
        let evidence = page.trial.capped_evidence(self.rest(trial.format.bit_order));
        (is_proved || evidence >= CONVINCING).then_some(page)
    }

    /// A blank page without EOFB is only ones and proves nothing, but a page after it can.
    pub(super) fn blank_page_before_break(&mut self) -> Option<Candidate> {
        if !self.rest(BitOrder::MsbFirst).starts_with(&BLANK_PAGE) {
            return None;
        }
        self.search.formats().into_iter().find_map(|format| {
            let page = self.page_before_break(format, self.usual_width())?;
            let mut rest = self.rest(format.bit_order).iter();
            let ink = rest.position(|byte| byte.leading_ones() + byte.trailing_zeros() < 8);
            // That byte may be the second of its row's first code word.
            let start = self.position + ink.unwrap_or(0).saturating_sub(1);
            let is_proved = self.hints.is_explicit()
                || self.search.previous.is_some()
                || self.best_in(start..self.section.bytes.end)?.1;
            is_proved.then_some(page)
        })
    }

    /// The page of MMR that ends where another starts without a sound EOFB between them.
    pub(super) fn page_before_break(&mut self, format: Format, width: u32) -> Option<Candidate> {
        let is_bare_mmr =
            format.coding == Coding::Mmr && !format.eol && format.alignment == Alignment::None;
        if !is_bare_mmr || self.hints.height.is_some() {
            return None;
        }
        let bytes =
            if format.bit_order == BitOrder::MsbFirst { &*self.file } else { &self.reversed };
        let rest = &bytes[self.position..self.section.bytes.end];
        let trial = self.search.page_before_break(rest, format, width)?;
        if trial.ending == Ending::NextPage {
            // Where pages do end in EOFB, what looks like padding is a bit error.
            self.lacks_end_marks = self.lacks_end_marks || find_end_mark(rest, 0, format).is_none();
            if !self.lacks_end_marks {
                return None;
            }
        }
        // The page alone may show another width, if it has ink.
        let range = self.position..self.position + trial.rows_end.div_ceil(8) as usize;
        let alone = if trial.row_evidence >= CONVINCING { self.best_in(range) } else { None };
        Some(match alone {
            Some((Candidate { trial: found, width }, true))
                if found.is_whole() && found.format.coding == Coding::Mmr =>
            {
                Candidate { trial: Trial { width: found.width, ..trial }, width }
            }
            _ => Candidate { trial, width: Width::Assumed },
        })
    }
}
