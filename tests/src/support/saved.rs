//! One text, as different editors would save it.

/// Forms that are the same program in any notation, each with a name.
pub fn encodings(text: &str) -> [(&'static str, Vec<u8>); 6] {
    let crlf = text.replace('\n', "\r\n");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
    };
    [
        ("cr", text.replace('\n', "\r").into()),
        ("bom", format!("\u{feff}{text}").into()),
        ("utf16le", utf16(&crlf, u16::to_le_bytes)),
        ("utf16be", utf16(text, u16::to_be_bytes)),
        ("crlf", crlf.into()),
        ("clean", text.into()),
    ]
}

/// More forms that are the same program in assembly.
pub fn layouts(assembly: &str) -> [(&'static str, Vec<u8>); 3] {
    [
        ("upper", assembly.to_uppercase().into()),
        ("tabs", assembly.replace(' ', "\t").into()),
        ("blank", assembly.replace('\n', "\n\n \n").into()),
    ]
}
