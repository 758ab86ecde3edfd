//! What to do after a fault: try other formats, conceal the bad rows, or search for a repair.

mod canonical;
mod conceal;
mod formats;
mod repair;
mod resync;

pub(crate) use conceal::{Concealer, Progress, conceal_page};
pub(crate) use formats::{alternative_formats, likely_format};
pub(crate) use repair::{is_overlong, repair_page};
