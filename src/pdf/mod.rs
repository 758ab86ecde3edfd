//! PDF in and out.
