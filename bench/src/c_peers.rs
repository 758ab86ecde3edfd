//! libtiff and spandsp, through `peers.c`.

use std::ffi::{c_int, c_void};

use telefax::{BitOrder, Coding};

use crate::codecs::{Case, Decode, Encode};

type EncodeFn = unsafe extern "C" fn(*mut c_void, *const u8, usize, *mut u8, usize) -> usize;

unsafe extern "C" {
    safe fn libtiff_open_encoder(coding: c_int, width: u32, height: u32) -> *mut c_void;
    safe fn spandsp_open_encoder(coding: c_int, width: u32) -> *mut c_void;
    safe fn spandsp_open_decoder(coding: c_int, width: u32) -> *mut c_void;
    fn libtiff_open_decoder(
        coding: c_int,
        width: u32,
        height: u32,
        coded: *const u8,
        size: usize,
    ) -> *mut c_void;
    fn libtiff_encode(
        peer: *mut c_void,
        rows: *const u8,
        size: usize,
        coded: *mut u8,
        room: usize,
    ) -> usize;
    fn spandsp_encode(
        peer: *mut c_void,
        rows: *const u8,
        size: usize,
        coded: *mut u8,
        room: usize,
    ) -> usize;
    fn libtiff_decode(peer: *mut c_void, rows: *mut u8, size: usize);
    fn spandsp_decode(
        peer: *mut c_void,
        coded: *const u8,
        length: usize,
        rows: *mut u8,
        size: usize,
    );
    fn peer_close(peer: *mut c_void);
}

struct Peer(*mut c_void);

impl Peer {
    /// A method, so that a closure captures the whole peer and keeps it open.
    fn handle(&self) -> *mut c_void {
        self.0
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // SAFETY: the pointer came from one of the `open` functions, and is not used again.
        unsafe { peer_close(self.0) }
    }
}

fn number(coding: Coding) -> c_int {
    match coding {
        Coding::Mh => 0,
        Coding::Mr => 1,
        _ => 2,
    }
}

fn encoder<'a>(case: &'a Case<'a>, peer: Peer, encode: EncodeFn) -> Encode<'a> {
    let rows = case.page.as_bytes();
    Box::new(move |coded: &mut [u8]| {
        // SAFETY: the peer is open, and each pointer comes with its slice's length.
        unsafe { encode(peer.handle(), rows.as_ptr(), rows.len(), coded.as_mut_ptr(), coded.len()) }
    })
}

pub fn libtiff_encoder<'a>(case: &'a Case<'a>) -> Option<Encode<'a>> {
    let peer = libtiff_open_encoder(number(case.coding), case.page.width(), case.page.height());
    Some(encoder(case, Peer(peer), libtiff_encode))
}

pub fn spandsp_encoder<'a>(case: &'a Case<'a>) -> Option<Encode<'a>> {
    Some(encoder(
        case,
        Peer(spandsp_open_encoder(number(case.coding), case.page.width())),
        spandsp_encode,
    ))
}

pub fn libtiff_decoder<'a>(case: &'a Case<'a>) -> Option<Decode<'a>> {
    let (page, coded) = (case.page, case.stream(BitOrder::MsbFirst));
    // SAFETY: the pointer comes with its slice's length, and the data is copied.
    let peer = Peer(unsafe {
        libtiff_open_decoder(
            number(case.coding),
            page.width(),
            page.height(),
            coded.as_ptr(),
            coded.len(),
        )
    });
    // SAFETY: the peer is open, and the pointer comes with its slice's length.
    Some(Box::new(move |rows: &mut [u8]| unsafe {
        libtiff_decode(peer.handle(), rows.as_mut_ptr(), rows.len())
    }))
}

pub fn spandsp_decoder<'a>(case: &'a Case<'a>) -> Option<Decode<'a>> {
    let peer = Peer(spandsp_open_decoder(number(case.coding), case.page.width()));
    let coded = case.stream(BitOrder::LsbFirst);
    // SAFETY: the peer is open, and each pointer comes with its slice's length.
    Some(Box::new(move |rows: &mut [u8]| unsafe {
        spandsp_decode(peer.handle(), coded.as_ptr(), coded.len(), rows.as_mut_ptr(), rows.len());
    }))
}
