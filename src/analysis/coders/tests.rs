//! Every coder gives back what it was given, and survives what it was not.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::analysis::Colour;
use crate::analysis::sample::{read_runs, read_symbols};
use crate::{Bitmap, CodedPage, Coding, Format, Limits, Page};

pub(super) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1980),
        cases,
        failure_persistence: None,
        ..Default::default()
    }
}

fn coders() -> impl Iterator<Item = Coder> {
    Coder::ALL.iter().copied().chain([2, 5, 255].map(Coder::Radix))
}

/// A page whose rows are cut from one strip of these runs.
fn page() -> impl Strategy<Value = Bitmap> {
    let width = prop_oneof![1..20u32, Just(1728), 2560..8000u32];
    let run = prop_oneof![6 => 0..8usize, 3 => 0..200usize, 1 => 0..7000usize];
    (width, 1..6u32, prop::collection::vec(run, 0..80)).prop_map(|(width, height, runs)| {
        let pixels = runs.iter().enumerate().flat_map(|(index, &run)| vec![index % 2 == 1; run]);
        let strip: Vec<bool> = pixels.collect();
        Bitmap::from_fn(width, height, |x, y| strip.get((y * width + x) as usize) == Some(&true))
            .unwrap()
    })
}

fn sample_of(pages: &[Bitmap]) -> Sample {
    let mut sample = Sample::new(Limits::default());
    pages.iter().for_each(|page| sample.add(page).unwrap());
    sample
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_size_reported_is_that_of_a_stream_that_decodes(pages in prop::collection::vec(page(), 0..4)) {
        let sample = sample_of(&pages);
        for coder in coders() {
            let (bytes, _) = coder.encode(&sample).unwrap();
            prop_assert_eq!(&coder.decode(&bytes, &sample.pages).unwrap(), &sample.runs, "{}", coder);
            prop_assert_eq!(sample.coded_size(coder).unwrap().bytes, bytes.len());
        }
    }

    #[test]
    fn the_stream_under_t4_is_the_codecs_own(bitmap in page()) {
        let (bytes, prelude) = Coder::T4.encode(&sample_of(std::slice::from_ref(&bitmap))).unwrap();
        let fax = CodedPage::encode(&Page::new(bitmap), Format::tiff(Coding::Mh).with_eol(false));
        prop_assert_eq!((bytes, prelude), (fax.unwrap().data().to_vec(), 0));
    }

    #[test]
    fn a_damaged_stream_is_refused_or_fills_the_page(
        bitmap in page(),
        noise in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
    ) {
        let pixels = bitmap.width() * bitmap.height();
        let mut sample = sample_of(&[bitmap]);
        let streams: Vec<_> = coders().map(|coder| (coder, coder.encode(&sample).unwrap().0)).collect();
        for (coder, mut bytes) in streams {
            noise.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
            if let Ok(runs) = coder.decode(&bytes, &sample.pages) {
                sample.runs = runs;
                prop_assert_eq!(sample.runs().map(|run| run.1).sum::<u32>(), pixels, "{}", coder);
            }
        }
    }
}

#[test]
fn endless_runs_of_zero_and_endless_make_up_codes_are_refused() {
    assert!(read_runs(&[(8, 1)], |_, _| Ok(0)).is_err());
    assert!(read_symbols(&[(1728, 1)], |_| Ok(64)).is_err());
    assert!(
        read_runs(&[(8, 1)], |colour, room| Ok(if colour == Colour::White { 0 } else { room }))
            .is_ok()
    );
}
