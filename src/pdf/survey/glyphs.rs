//! Finds characters that have no glyph, or the wrong one, which hayro draws without a word.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use hayro_interpret::InterpreterSettings;
use hayro_interpret::font::{FontData, GlyphId, OutlineGlyph};
use hayro_interpret::hayro_cmap::BfString;

use crate::pdf::lock;

const MISSING: &str = "some characters cannot be drawn, because the PDF does not embed their font";

#[derive(Default)]
pub(super) struct GlyphCheck {
    /// The built-in fonts that stand in for fonts that are not embedded.
    substitutes: Arc<Mutex<Vec<FontData>>>,
    is_missing: HashMap<(u128, u32), bool>,
}

impl GlyphCheck {
    /// Settings with which the interpreter tells this check of its substitutes.
    pub(super) fn settings(&self) -> InterpreterSettings {
        let default = InterpreterSettings::default();
        let (substitutes, resolve) = (self.substitutes.clone(), default.font_resolver.clone());
        let font_resolver = Arc::new(move |query: &_| {
            resolve(query).inspect(|(font, _)| lock(&substitutes).push(font.clone()))
        });
        InterpreterSettings { font_resolver, ..default }
    }

    /// An embedded font is drawn as any viewer draws it. A substitute has Latin letters only.
    pub(super) fn fault(&mut self, glyph: &OutlineGlyph) -> Option<&'static str> {
        let substitutes = lock(&self.substitutes);
        if substitutes.is_empty() {
            return None;
        }
        let key = (glyph.identifier().cache_key(), glyph.char_code());
        let is_missing = self.is_missing.entry(key).or_insert_with(|| {
            let character = match glyph.as_unicode() {
                Some(BfString::Char(character)) => Some(character),
                Some(BfString::String(text)) => text.chars().next(),
                None => None,
            };
            let is_undefined = glyph.glyph_id() == GlyphId::NOTDEF;
            match glyph.font_data() {
                Some(font) if !substitutes.iter().any(|other| Arc::ptr_eq(other, &font.data)) => {
                    false
                }
                _ if character.is_some_and(is_blank) => false,
                // For a composite font, hayro falls back on the glyph that has the CID's number.
                Some(_) => is_undefined || !character.is_some_and(is_latin),
                None => is_undefined && character.is_some(),
            }
        });
        is_missing.then_some(MISSING)
    }
}

fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || character.is_control()
        || matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

/// Whether it is in the standard Latin character set (ISO 32000-2, D.2).
fn is_latin(character: char) -> bool {
    character <= 'ÿ' || "ıŁłŒœŠšŸŽžƒˆˇ˘˙˚˛˜˝–—‘’‚“”„†‡•…‰‹›⁄€™−ﬁﬂ".contains(character)
}
