//! The colours of the species.

/// After Okabe and Ito's palette for colour blindness, adjusted to show on light and dark grounds.
#[cfg(feature = "cli")]
const PALETTE: [[u8; 3]; super::MAX_SPECIES] = [
    [0x1e, 0x88, 0xd0],
    [0xd5, 0x5e, 0x00],
    [0x00, 0x9e, 0x73],
    [0xcc, 0x79, 0xa7],
    [0xe6, 0x9f, 0x00],
    [0x56, 0xb4, 0xe9],
    [0xc4, 0xb8, 0x1c],
    [0x88, 0x88, 0x88],
];

/// Reads `#rrggbb`.
pub(crate) fn parse(text: &str) -> Option<[u8; 3]> {
    let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6)?;
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some([red, green, blue])
}

#[cfg(feature = "cli")]
pub(crate) fn palette(index: usize) -> [u8; 3] {
    PALETTE[index % PALETTE.len()]
}
