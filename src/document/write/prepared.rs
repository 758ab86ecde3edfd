//! A page that is ready to be written, and what became of it on the way.

use std::borrow::Cow;
use std::fmt;

use super::inputs::Input;
use crate::bitmap::Bitmap;
use crate::coded::CodedPage;
use crate::damage::Damage;
use crate::page::{Note, NoteKind};

/// One page of output, for a [`Writer`](super::Writer) with the options that it was prepared under.
#[derive(Clone)]
pub struct OutputPage {
    pub(super) stored: Stored,
    pub(super) input: Option<Input>,
}

#[derive(Clone)]
pub(super) enum Stored {
    Coded(Box<CodedPage>),
    Pbm(Bitmap),
    Png(Vec<u8>),
}

impl OutputPage {
    /// The page, if the format is fax coded.
    pub fn coded(&self) -> Option<&CodedPage> {
        let Stored::Coded(page) = &self.stored else { return None };
        Some(page)
    }
}

/// A page that is written as it is, as far as the format can hold it.
impl From<CodedPage> for OutputPage {
    fn from(page: CodedPage) -> Self {
        Self { stored: Stored::Coded(page.into()), input: None }
    }
}

impl fmt::Debug for OutputPage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OutputPage").field("coded", &self.coded()).finish_non_exhaustive()
    }
}

/// What one page of input has become.
#[derive(Clone, Debug)]
pub struct Prepared {
    pub(super) pages: Vec<OutputPage>,
    pub(super) notes: Vec<Note>,
    pub(super) damage: Damage,
    pub(super) is_lossy: bool,
    pub(super) is_rendered: bool,
}

impl Prepared {
    pub(super) fn new() -> Self {
        let (pages, notes, damage) = Default::default();
        Self { pages, notes, damage, is_lossy: false, is_rendered: false }
    }

    /// The pages to write: one, or several if it was too long for a fax, or none if it was blank
    /// and is to be dropped.
    pub fn pages(&self) -> &[OutputPage] {
        &self.pages
    }

    /// What to tell the user, damage included.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The rows that were damaged.
    pub fn damage(&self) -> &Damage {
        &self.damage
    }

    /// Whether the input holds something that the output lacks, such as colour, an attachment or
    /// the damaged data as it was received. A [`StagedFile`](super::StagedFile) then does not
    /// replace it.
    pub fn is_lossy(&self) -> bool {
        self.is_lossy
    }

    /// Whether it is a page of a PDF that was drawn, as it is not just a fax coded scan.
    pub fn is_rendered(&self) -> bool {
        self.is_rendered
    }

    pub(super) fn note(&mut self, kind: NoteKind, text: impl Into<Cow<'static, str>>) {
        self.add_note(Note::new(kind, text));
    }

    pub(super) fn add_note(&mut self, note: Note) {
        self.is_lossy |= note.kind() > NoteKind::Notice;
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}
