//! PDF out and PDF in.

#![cfg(feature = "pdf")]

mod hostile;
mod reading;
mod sample;
mod tools;
mod writing;
