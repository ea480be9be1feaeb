//! Cryptographic hashes, and the UUIDs that are made from them.

use sha2::Digest;

use crate::string::{from_hex, hex};

#[derive(Clone, Copy)]
pub struct Algorithm {
    pub name: &'static str,
    digest: fn(&[u8]) -> Vec<u8>,
}

const fn algorithm<D: Digest>(name: &'static str) -> Algorithm {
    Algorithm { name, digest: |bytes| D::digest(bytes).to_vec() }
}

pub const ALGORITHMS: [Algorithm; 10] = [
    algorithm::<md5::Md5>("MD5"),
    algorithm::<sha1::Sha1>("SHA1"),
    algorithm::<sha2::Sha224>("SHA224"),
    algorithm::<sha2::Sha256>("SHA256"),
    algorithm::<sha2::Sha384>("SHA384"),
    algorithm::<sha2::Sha512>("SHA512"),
    algorithm::<sha3::Sha3_224>("SHA3_224"),
    algorithm::<sha3::Sha3_256>("SHA3_256"),
    algorithm::<sha3::Sha3_384>("SHA3_384"),
    algorithm::<sha3::Sha3_512>("SHA3_512"),
];

pub const NAMES: [&str; ALGORITHMS.len()] = {
    let (mut names, mut index) = ([""; ALGORITHMS.len()], 0);
    while index < names.len() {
        names[index] = ALGORITHMS[index].name;
        index += 1;
    }
    names
};

impl Algorithm {
    pub const MD5: Algorithm = ALGORITHMS[0];

    pub fn named(name: &[u8]) -> Option<Algorithm> {
        // Every `string` and `file` command asks, and only these names end in a digit.
        name.last().filter(|last| last.is_ascii_digit())?;
        ALGORITHMS.into_iter().find(|algorithm| algorithm.name.as_bytes() == name)
    }

    /// The hash in lower-case hexadecimal.
    pub fn hex(self, bytes: &[u8]) -> String {
        hex(&(self.digest)(bytes))
    }
}

/// The lower-case UUID of `name` in `namespace`, or a sentence on what is wrong.
pub fn uuid(namespace: &[u8], name: &[u8], algorithm: &[u8]) -> Result<String, String> {
    let shown = String::from_utf8_lossy;
    let Some(mut input) = uuid_bytes(namespace) else {
        return Err(format!("the namespace `{}` is not a UUID", shown(namespace)));
    };
    input.extend_from_slice(name);
    let (mut bytes, version) = match algorithm {
        b"MD5" => (md5::Md5::digest(input).to_vec(), 0x30),
        b"SHA1" => (sha1::Sha1::digest(input).to_vec(), 0x50),
        _ => return Err(format!("the type `{}` is neither `MD5` nor `SHA1`", shown(algorithm))),
    };
    bytes[6] = bytes[6] & 0x0f | version;
    bytes[8] = bytes[8] & 0x3f | 0x80;
    Ok([0..4, 4..6, 6..8, 8..10, 10..16].map(|group| hex(&bytes[group])).join("-"))
}

fn uuid_bytes(text: &[u8]) -> Option<Vec<u8>> {
    let groups = text.split(|&byte| byte == b'-');
    if !groups.clone().map(<[u8]>::len).eq([8, 4, 4, 4, 12]) {
        return None;
    }
    from_hex(&groups.collect::<Vec<_>>().concat())
}
