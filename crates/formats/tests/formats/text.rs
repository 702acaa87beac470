use adammc_formats::{MAX_FILE_BYTES, decode, printable};

const TEXT: &str = "net Größe {\r\n    spec s: ¬x; // ‘€’\r\n}";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn each_encoding_gives_the_same_text_and_is_written_back() {
    let marked = format!("\u{feff}{TEXT}");
    let files = [
        TEXT.as_bytes().to_vec(),
        marked.as_bytes().to_vec(),
        utf16(TEXT, u16::to_le_bytes),
        utf16(TEXT, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        b"net Gr\xf6\xdfe {\r\n    spec s: \xacx; // \x91\x80\x92\r\n}".to_vec(),
    ];
    for bytes in files {
        let decoded = decode(&bytes).unwrap();
        assert_eq!(decoded.text, TEXT);
        assert_eq!(decoded.encoding.encode(TEXT).unwrap(), bytes);
    }
}

#[test]
fn a_declared_encoding_is_honoured_unless_the_bytes_refute_it() {
    let cases: [(&str, &[u8], &str); 6] = [
        ("ISO-8859-2", b"\xb3", "ł"),
        ("Shift_JIS", b"\x82\xa0", "あ"),
        ("ISO-8859-1", b"\xc3\xa9", "Ã©"),
        ("ASCII", b"\xc3\xa9", "é"),
        ("UTF-8", b"\xe9", "é"),
        ("UTF-16", b"\xc3\xa9", "é"),
    ];
    for (label, bytes, expected) in cases {
        let declaration = format!("<?xml version='1.0' encoding = '{label}'?>");
        let text = decode(&[declaration.as_bytes(), bytes].concat()).unwrap().text;
        assert_eq!(text, declaration + expected);
    }
}

#[test]
fn what_is_no_text_is_refused_with_the_cause() {
    let cause = |bytes: &[u8]| decode(bytes).unwrap_err().to_string();
    assert_eq!(cause(b"\x7fELF\0\0\0\0\0\0\x01\x02"), "the file is not text: it holds a zero byte");
    assert_eq!(cause(b"\xff\xfea\0b"), "the file is not valid UTF-16LE");
    assert!(cause(b"Gr\xc3\xb6\xc3\x9fe\ncaf\xe9").contains("line 2 has a byte of another"));
    assert!(cause(b"\xff\xfe\0\0a\0\0\0").contains("`UTF-32` is not supported"));
    assert!(cause(b"<?xml version='1.0' encoding='EBCDIC'?>").contains("`EBCDIC` is not"));
    assert!(cause(&vec![b' '; MAX_FILE_BYTES + 1]).contains("limit of 64 MiB"));
}

#[test]
fn an_encoding_says_when_it_lacks_a_character() {
    assert_eq!(decode(b"\xe9").unwrap().encoding.encode("𝔸"), None);
}

#[test]
fn only_characters_that_steer_a_terminal_are_spelled_out() {
    assert_eq!(printable("é\\𝔸\x1b[2J\u{9b}\u{202e}\n"), r"é\𝔸\u{1b}[2J\u{9b}\u{202e}\n");
}
