//! Timestamps in CMake's format.

use std::sync::LazyLock;

use jiff::Timestamp;
use jiff::tz::TimeZone;

/// The time of the first call, so that every evaluation in one process gives the same answer.
pub fn now() -> Timestamp {
    static NOW: LazyLock<Timestamp> = LazyLock::new(Timestamp::now);
    *NOW
}

/// The time that `SOURCE_DATE_EPOCH` names, in seconds.
pub fn from_epoch(seconds: &[u8]) -> Option<Timestamp> {
    Timestamp::from_second(crate::number::parse(seconds)?).ok()
}

/// An empty `format` means ISO 8601. An unknown specifier stays as it is.
pub fn format(time: Timestamp, format: &[u8], utc: bool) -> Vec<u8> {
    let time = time.to_zoned(if utc { TimeZone::UTC } else { TimeZone::system() });
    let mut rest: &[u8] = match format {
        b"" if utc => b"%Y-%m-%dT%H:%M:%SZ",
        b"" => b"%Y-%m-%dT%H:%M:%S",
        given => given,
    };
    let mut result = Vec::new();
    while let Some(&byte) = rest.split_off_first() {
        let specifier = if byte == b'%' { rest.split_off_first() } else { None };
        match specifier {
            None => result.push(byte),
            Some(b'Z') if utc => result.extend(b"GMT"),
            Some(b'f') => result.extend(format!("{:06}", time.subsec_nanosecond() / 1000).bytes()),
            Some(&known) if b"%aAbBdHIjmMsSUVwyYzZ".contains(&known) => {
                result.extend(time.strftime(&[b'%', known]).to_string().bytes());
            }
            Some(&unknown) => result.extend([b'%', unknown]),
        }
    }
    result
}
