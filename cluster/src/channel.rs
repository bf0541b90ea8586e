//! The bytes from one node to another: frames, each after its length, cut into pieces that fit in a message.
//!
//! A piece says where it starts, and has a digest of all bytes up to its end. So a piece that comes twice is known, and
//! a node that is started again can tell how much has been stored, and whether it would have sent the same.

use std::collections::VecDeque;

use bytes::Bytes;
use sha2::{Digest as _, Sha256};

use crate::WIRE_VERSION;

type Digest = [u8; 8];

/// The version, the offset and the digest.
const HEADER: usize = 1 + 8 + 8;

/// The end of a piece.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    pub(crate) offset: u64,
    digest: Digest,
}

#[derive(Debug, Default)]
struct Passed {
    length: u64,
    hasher: Sha256,
}

#[derive(Debug, Default)]
pub(crate) struct Sender {
    passed: Passed,
    /// What the stream had when the node started.
    stored: Reach,
}

#[derive(Debug, Default)]
pub(crate) struct Receiver {
    passed: Passed,
    unread: VecDeque<u8>,
    /// What the stream had when the node started.
    stored: Reach,
}

impl Reach {
    /// With the piece's bytes.
    pub(crate) fn of(piece: &[u8]) -> Option<(Reach, &[u8])> {
        let (offset, rest) = piece.strip_prefix(&[WIRE_VERSION])?.split_first_chunk()?;
        let (&digest, bytes) = rest.split_first_chunk().filter(|(_, bytes)| !bytes.is_empty())?;
        Some((Reach { offset: u64::from_le_bytes(*offset).checked_add(bytes.len() as u64)?, digest }, bytes))
    }
}

impl Passed {
    fn add(&mut self, bytes: &[u8]) -> Digest {
        self.length += bytes.len() as u64;
        self.hasher.update(bytes);
        self.hasher.clone().finalize().first_chunk().copied().unwrap_or_default()
    }
}

impl Sender {
    pub(crate) fn after(stored: Reach) -> Sender {
        Sender { stored, ..Sender::default() }
    }

    pub(crate) fn length(&self) -> u64 {
        self.passed.length
    }

    pub(crate) fn is_behind(&self) -> bool {
        self.passed.length < self.stored.offset
    }

    /// The pieces of a frame that the stream lacks, or `None` if what the stream has differs from it.
    pub(crate) fn cut(&mut self, frame: &[u8], longest: usize) -> Option<Vec<Bytes>> {
        let bytes = [&(frame.len() as u64).to_le_bytes(), frame].concat();
        let known = self.stored.offset.saturating_sub(self.passed.length).min(bytes.len() as u64);
        let (old, new) = bytes.split_at(known as usize);
        if !old.is_empty() && self.passed.add(old) != self.stored.digest && !self.is_behind() {
            return None;
        }
        let piece = |bytes: &[u8]| {
            let offset = self.passed.length.to_le_bytes();
            [&[WIRE_VERSION][..], &offset, &self.passed.add(bytes), bytes].concat().into()
        };
        Some(new.chunks(longest.saturating_sub(HEADER).max(1)).map(piece).collect())
    }
}

impl Receiver {
    pub(crate) fn before(stored: Reach) -> Receiver {
        Receiver { stored, ..Receiver::default() }
    }

    pub(crate) fn length(&self) -> u64 {
        self.passed.length
    }

    pub(crate) fn is_behind(&self) -> bool {
        self.passed.length - (self.unread.len() as u64) < self.stored.offset
    }

    /// An error says what the piece is.
    pub(crate) fn accept(&mut self, piece: &[u8]) -> Result<(), &'static str> {
        let (reach, bytes) = Reach::of(piece).ok_or("a message that is not of this wire version")?;
        let Some(new @ 1..) = reach.offset.checked_sub(self.passed.length) else { return Ok(()) };
        let known = (bytes.len() as u64).checked_sub(new).ok_or("a message that does not follow the one before")?;
        let bytes = &bytes[known as usize..];
        if self.passed.add(bytes) != reach.digest {
            return Err("a message whose checksum is wrong");
        }
        self.unread.extend(bytes);
        Ok(())
    }

    pub(crate) fn next_frame(&mut self) -> Option<Vec<u8>> {
        let room = self.unread.len().checked_sub(8)?;
        let length = u64::from_le_bytes(std::array::from_fn(|position| self.unread[position]));
        (length <= room as u64).then(|| self.unread.drain(..8 + length as usize).skip(8).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAMES: [&[u8]; 3] = [b"the first frame", b"", b"the last"];

    fn pieces(mut sender: Sender, longest: usize) -> Vec<Bytes> {
        FRAMES.iter().flat_map(|frame| sender.cut(frame, longest).unwrap()).collect()
    }

    fn frames<'a>(pieces: impl IntoIterator<Item = &'a Bytes>) -> Result<Vec<Vec<u8>>, &'static str> {
        let mut receiver = Receiver::default();
        pieces.into_iter().try_for_each(|piece| receiver.accept(piece))?;
        Ok(std::iter::from_fn(|| receiver.next_frame()).collect())
    }

    #[test]
    fn pieces_fit_and_may_come_twice() {
        let all = pieces(Sender::default(), HEADER + 5);
        assert!(all.iter().all(|piece| piece.len() <= HEADER + 5));
        assert_eq!(frames(all.iter().flat_map(|piece| [piece, piece])).unwrap(), FRAMES);
    }

    #[test]
    fn a_sender_goes_on_from_any_piece_with_any_other_limit() {
        let all = pieces(Sender::default(), HEADER + 5);
        for (last, piece) in all.iter().enumerate() {
            let rest = pieces(Sender::after(Reach::of(piece).unwrap().0), HEADER + 7);
            assert_eq!(frames(all[..=last].iter().chain(&rest)).unwrap(), FRAMES);
            // A piece of the first life may have been on its way.
            assert_eq!(frames(all.iter().take(last + 2).chain(&rest)).unwrap(), FRAMES);
        }
    }

    #[test]
    fn a_sender_that_would_have_sent_something_else_is_found_out() {
        let stored = Reach::of(&pieces(Sender::default(), 100)[1]).unwrap().0;
        let mut sender = Sender::after(stored);
        assert_eq!(sender.cut(b"the other frame", 100), Some(Vec::new()));
        assert_eq!(sender.cut(b"", 100), None);
    }

    #[test]
    fn a_gap_or_any_changed_byte_is_an_error() {
        let all = pieces(Sender::default(), 100);
        assert!(frames([&all[0], &all[2]]).is_err());
        for position in 0..all[0].len() {
            let mut piece = all[0].to_vec();
            piece[position] ^= 1;
            assert!(frames([&piece.into()]).is_err(), "{position}");
        }
    }

    #[test]
    fn version_1_keeps_its_layout() {
        let piece = &Sender::default().cut(b"hi", 100).unwrap()[0];
        let body = b"\x02\0\0\0\0\0\0\0hi";
        assert_eq!(piece[..], [&[1][..], &[0; 8], &Sha256::digest(body)[..8], body].concat());
    }
}
